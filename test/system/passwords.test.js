// Checks our password hashes against those that `htpasswd` and `openssl passwd` write.
import { execFileSync } from 'node:child_process'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseHash } from '../../src/formats/passwords/schemes.ts'
import { forAll, glued } from '../support/random.js'

const run = (command, args, password) =>
  execFileSync(command, args, { input: `${password}\n`, encoding: 'utf8', stdio: 'pipe' }).trim()
const htpasswd = (flags) => (password) =>
  run('htpasswd', ['-ni', ...flags.split(' '), 'ann'], password).slice('ann:'.length)
const openssl = (flag) => (password, salt) =>
  run('openssl', ['passwd', flag, '-salt', salt, '-stdin'], password)

// The long pieces take a password past the block and digest sizes of each hash.
const PIECES = ['a', 'Z', '7', ' ', ':', '$', '\\', 'é', '😀', 'fifteen letters', 'x'.repeat(31)]
const passwords = glued(PIECES, 8).map((text) => `p${text}`)
const salts = fc.stringMatching(/^[./A-Za-z0-9]{1,16}$/)

test.each([
  ['htpasswd -B', htpasswd('-B -C 4')],
  ['htpasswd -m', htpasswd('-m')],
  ['htpasswd -2', htpasswd('-2 -r 1001')],
  ['htpasswd -5', htpasswd('-5 -r 1234')],
  ['htpasswd -s', htpasswd('-s')],
  ['htpasswd -d', htpasswd('-d')],
  ['openssl passwd -1', openssl('-1')],
  ['openssl passwd -apr1', openssl('-apr1')],
  ['openssl passwd -5', openssl('-5')],
  ['openssl passwd -6', openssl('-6')],
])('a hash from %s matches its password and no other', (_, hashOf) =>
  forAll(
    [passwords, salts],
    async (password, salt) => {
      const hash = parseHash(hashOf(password, salt), 'apache')
      expect(hash.matches(password)).toBe(true)
      expect(await (hash.matchesWithPauses ?? hash.matches)(`q${password.slice(1)}`)).toBe(false)
    },
    15,
  ),
)

import { describe, expect, test } from 'vitest'
import { createPasswordCheck } from '../../../src/formats/passwords/check.ts'
import { basicChallenge, parsePasswordFile } from '../../../src/formats/passwords/index.ts'
import { parseHash } from '../../../src/formats/passwords/schemes.ts'
import { login } from '../../support/caddy-json.js'
import { HASHES, PASSWORD } from '../../support/hashes.js'
import { forAll, glued } from '../../support/random.js'

const userOf = (file, credentials) => file.authenticate(new Headers(login(credentials)))
const SHA = HASHES['SHA-1']

test.each(Object.entries(HASHES))('%s admits only its password and its user', async (_, hash) => {
  const file = parsePasswordFile(`zoë:${hash}`, 'nginx')
  expect(file.problems).toEqual([])
  expect(await userOf(file, `zoë:${PASSWORD}`)).toBe('zoë')
  for (const wrong of [
    'zoë:',
    'zoë:pa:ss word',
    `zoë:${hash}`,
    `Zoë:${PASSWORD}`,
    `:${PASSWORD}`,
  ]) {
    expect(await userOf(file, wrong), wrong).toBeUndefined()
  }
})

test('a request without usable credentials is decided at once', () => {
  const file = parsePasswordFile(`ann:${SHA}`, 'apache')
  for (const headers of [{}, { authorization: 'Bearer x' }, { authorization: 'Basic !' }]) {
    expect(file.authenticate(new Headers(headers))).toBeUndefined()
  }
})

test('a password of over 256 bytes is not hashed', async () => {
  const [longest, tooLong] = ['é'.repeat(128), `${'é'.repeat(128)}x`]
  const file = parsePasswordFile(`ann:{PLAIN}${longest}\nbob:{PLAIN}${tooLong}`, 'nginx')
  expect(await userOf(file, `ann:${longest}`)).toBe('ann')
  expect(userOf(file, `bob:${tooLong}`)).toBeUndefined()
})

describe('a file', () => {
  test('may have comments, CRLF, a byte-order mark and further fields', async () => {
    const text = `\uFEFFann:${SHA}\r\n\r\n#eve:${SHA}\r\nbob:${SHA}:Bob: staff\r\n`
    const file = parsePasswordFile(text, 'apache')
    const users = ['ann', 'bob', 'eve', '#eve'].map((name) => userOf(file, `${name}:${PASSWORD}`))
    expect(await Promise.all(users)).toEqual(['ann', 'bob', undefined, undefined])
    expect(file.problems).toEqual([])
  })

  test.each([` ann:${SHA}`, `ann:${SHA} `, `ann::${SHA}`])(
    'with the line %j works only for Apache',
    async (line) => {
      expect(await userOf(parsePasswordFile(line, 'apache'), `ann:${PASSWORD}`)).toBe('ann')
      expect(await userOf(parsePasswordFile(line, 'nginx'), `ann:${PASSWORD}`)).toBeUndefined()
    },
  )

  test("counts only a user's first line, even if that is locked", async () => {
    const file = parsePasswordFile(`ann:!${SHA}\nann:${SHA}`, 'apache')
    expect(await userOf(file, `ann:${PASSWORD}`)).toBeUndefined()
  })

  test.each([
    ['$y$j9T$secretsecret$secretsecret', 'cannot be checked'],
    ['secret', 'cannot be checked'],
    ['', 'cannot be checked'],
    ['{SHA}secret', 'cannot be checked'],
    [HASHES['Apache MD5'].slice(0, -1), 'damaged'],
    [HASHES['SHA-256-crypt'].replace('$5$', '$6$'), 'damaged'],
    [HASHES.bcrypt.replace('$04$', '$19$'), 'cost of its hash is not from 4 to 18'],
    [HASHES['SHA-512-crypt'].replace('=1000', '=1000001'), 'not from 1000 to 1000000'],
    [HASHES['SHA-512-crypt'].replace('=1000', '=999'), 'not from 1000 to 1000000'],
    ['{PLAIN}secret', 'only nginx'],
    [HASHES['salted SHA-1'], 'only nginx'],
  ])('reports the hash %j without quoting it, and lets nobody in by it', async (hash, cause) => {
    const file = parsePasswordFile(`# staff\nann:${hash}\nbob:${SHA}`, 'apache')
    expect(file.problems).toEqual([
      { line: 2, text: 'ann:…', cause: expect.stringContaining(cause) },
    ])
    expect(file.problems[0].cause).toMatch(/^[^:]+: set the password again with "htpasswd -B/)
    for (const password of ['', 'secret', hash, PASSWORD]) {
      expect(await userOf(file, `ann:${password}`)).toBeUndefined()
    }
    expect(await userOf(file, `bob:${PASSWORD}`)).toBe('bob')
  })

  test('does not quote a line without a name', () => {
    const { problems } = parsePasswordFile('secret\n:secret', 'nginx')
    expect(problems.map(({ line }) => line)).toEqual([1, 2])
    expect(JSON.stringify(problems)).not.toContain('secret')
  })

  test('of random pieces loads, and admits nobody', () => {
    const pieces = [
      'ann:',
      ':',
      '\n',
      '\r',
      ' ',
      '#',
      '$',
      '$1$',
      '$6$',
      'rounds=',
      '9',
      '{SHA}',
      '{SSHA}',
      '=',
      'abcdefghijk',
      'é',
    ]
    return forAll([glued(pieces)], async (text) => {
      expect(await userOf(parsePasswordFile(`ann:${text}`, 'nginx'), 'ann:')).toBeUndefined()
    })
  })
})

test('a wrong password costs the same work in each scheme, whether or not the name exists', async () => {
  const texts = [...Object.values(HASHES), HASHES['SHA-512-crypt'].replace('=1000', '=1700')]
  const hashes = texts.map((text) => parseHash(text, 'nginx'))
  const schemes = [...new Set(hashes.map(({ scheme }) => scheme))]
  let work
  const counters = new Map(
    schemes.map((scheme) => [
      scheme,
      { decoys: (...costs) => scheme.decoys(...costs).map(counted) },
    ]),
  )
  const counted = (hash) => ({
    scheme: counters.get(hash.scheme),
    cost: hash.cost,
    matches(password) {
      work[schemes.indexOf(hash.scheme)] += hash.cost
      return hash.matches(password)
    },
  })
  const check = createPasswordCheck(new Map(hashes.map((hash, i) => [`${i}`, counted(hash)])))
  for (const name of [...hashes.keys(), 'nobody']) {
    work = schemes.map(() => 0)
    expect(await check({ name: `${name}`, password: 'wrong' })).toBe(false)
    expect(work).toEqual([4, 1, 5000, 1700, 1, 1])
  }
})

test('a realm stays inside its quotes', () => {
  expect(basicChallenge('a "b" \\ é\r\n')).toBe('Basic realm="a \\"b\\" \\\\ %C3%A9%0D%0A"')
})

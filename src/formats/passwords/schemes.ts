// Recognises the hash on a line of a password file, or says why it cannot be used.
import { rejectRule } from '../reading/invalid-rule.ts'
import { BCRYPT_COSTS, parseBcrypt } from './bcrypt.ts'
import { parseDesCrypt } from './des-crypt.ts'
import type { PasswordHash } from './hash.ts'
import { parseMd5Crypt } from './md5-crypt.ts'
import { parseShaCrypt, SHA_ROUNDS } from './sha-crypt.ts'
import { parseTagged } from './tagged.ts'

/** The server whose file it is. They differ in the hashes that they know. */
export type Server = 'apache' | 'nginx'

/** Throws a RuleError, which never quotes the hash, unless passwords can be checked against it. */
export function parseHash(text: string, server: Server): PasswordHash {
  // Such an account is closed on Apache, so it must not open here.
  if (server === 'apache' && /^\{(?:PLAIN|SSHA)\}/.test(text)) {
    rejectHash('only nginx knows this kind of hash')
  }
  return (
    withinLimits(parseBcrypt(text), 'cost', BCRYPT_COSTS) ??
    withinLimits(parseShaCrypt(text), 'number of rounds', SHA_ROUNDS) ??
    parseMd5Crypt(text) ??
    parseTagged(text) ??
    parseDesCrypt(text) ??
    rejectHash('its hash is damaged, or is of a kind that cannot be checked')
  )
}

function withinLimits(
  hash: PasswordHash | undefined,
  unit: string,
  { least, most }: { least: number; most: number },
): PasswordHash | undefined {
  if (!hash || (hash.cost >= least && hash.cost <= most)) return hash
  return rejectHash(`the ${unit} of its hash is not from ${least} to ${most}`)
}

function rejectHash(problem: string): never {
  return rejectRule(
    `${problem}, so this user cannot log in: set the password again with "htpasswd -B FILE USER"`,
  )
}

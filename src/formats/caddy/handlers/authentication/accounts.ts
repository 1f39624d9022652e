// Reads the accounts of `basic_auth`. No error here quotes a hash, since it may end up in a log.
import { isObject } from '../../../../config/checks.ts'
import { aString } from '../../../../config/expectations.ts'
import { BCRYPT_COSTS, parseBcrypt } from '../../../passwords/bcrypt.ts'
import type { PasswordHash } from '../../../passwords/hash.ts'
import { IGNORED, readFields } from '../../fields.ts'
import { invalidConfig } from '../../invalid-place.ts'

/** Returns the bcrypt hashes by user name. */
export function parseAccounts(json: unknown = []): Map<string, PasswordHash> {
  if (!Array.isArray(json) || !json.every(isObject)) {
    return invalidConfig('basic_auth option', 'accounts', 'use a list of { username, password }')
  }
  const hashes = new Map<string, PasswordHash>()
  for (const account of json) {
    const { username = '', password } = readFields<{ username?: string; password?: unknown }>(
      'basic_auth account',
      account,
      { username: aString, password: IGNORED, salt: 'a bcrypt hash has its salt in it: remove it' },
    )
    const fail = (fix: string): never => invalidConfig('basic_auth account', username, fix)
    if (!username || hashes.has(username)) fail('give each account a name of its own')
    if (/\{(?:env|file|system|time)\./.test(`${username} ${password}`)) {
      fail('it has a placeholder. In a Caddyfile, {$NAME} inserts an environment variable')
    }
    const hash =
      parseBcrypt(decodeHash(String(password))) ??
      fail('give it the bcrypt hash that "caddy hash-password" prints')
    const { least, most } = BCRYPT_COSTS
    if (hash.cost < least || hash.cost > most) {
      fail(`hash its password with a cost from ${least} to ${most}`)
    }
    hashes.set(username, hash)
  }
  return hashes
}

/** Older versions of Caddy wrapped each hash in Base64, and today's still accept that. */
function decodeHash(written: string): string {
  if (written.startsWith('$')) return written
  try {
    return atob(written)
  } catch {
    return ''
  }
}

// The hashes that start with a tag in braces. `{SHA}` is the Base64 of the password's SHA-1, as
// `htpasswd -s` writes it. nginx also knows `{SSHA}`, which adds a salt, and `{PLAIN}`.
import { sha1 } from '@noble/hashes/legacy.js'
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { fixedCostScheme, isSameHash, type PasswordHash } from './hash.ts'

const SHA1_LENGTH = 20

const scheme = fixedCostScheme((password) => saltedSha1(password, ''))

export function parseTagged(text: string): PasswordHash | undefined {
  const [, tag, value = ''] = /^\{(SHA|SSHA|PLAIN)\}(.*)$/s.exec(text) ?? []
  if (!tag) return undefined
  // A plain password is hashed here, so that comparing it does not give its length away.
  const stored = tag === 'PLAIN' ? saltedSha1(value, '') : decodeBase64(value)
  const digest = stored.slice(0, SHA1_LENGTH)
  const salt = stored.slice(SHA1_LENGTH)
  if (digest.length < SHA1_LENGTH || (tag === 'SHA' && salt)) return undefined
  return { scheme, cost: 1, matches: (password) => isSameHash(saltedSha1(password, salt), digest) }
}

/** The salt and the result have one character for each byte, as `atob` gives them. */
function saltedSha1(password: string, salt: string): string {
  const saltBytes = Uint8Array.from(salt, (byte) => byte.charCodeAt(0))
  return String.fromCharCode(...sha1(concatBytes(utf8ToBytes(password), saltBytes)))
}

function decodeBase64(text: string): string {
  // `atob` would skip spaces, with which the hash matches nothing on either server.
  if (/\s/.test(text)) return ''
  try {
    return atob(text)
  } catch {
    return ''
  }
}

// MD5-crypt: `$1$salt$digest`. Apache's `$apr1$`, which `htpasswd` writes by default, differs only
// in its prefix.
import { md5 } from '@noble/hashes/legacy.js'
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { encodeDigest, forEachBit, repeatToLength, roundInput } from './crypt.ts'
import { fixedCostScheme, isSameHash, type PasswordHash } from './hash.ts'

// A salt has any printable ASCII but `$`.
const MD5_HASH = /^(\$(?:1|apr1)\$)([ -#%-~]{0,8})\$([./A-Za-z\d]{22})$/
const ROUNDS = 1000
const BYTE_ORDER = [0, 6, 12, 1, 7, 13, 2, 8, 14, 3, 9, 15, 4, 10, 5, 11]

const scheme = fixedCostScheme((password) => md5Crypt(password, '$apr1$', 'any.salt'))

export function parseMd5Crypt(text: string): PasswordHash | undefined {
  const [, prefix = '', salt = '', stored] = MD5_HASH.exec(text) ?? []
  if (!stored) return undefined
  return {
    scheme,
    cost: 1,
    matches: (password) => isSameHash(md5Crypt(password, prefix, salt), stored),
  }
}

function md5Crypt(passwordText: string, prefix: string, saltText: string): string {
  const password = utf8ToBytes(passwordText)
  const salt = utf8ToBytes(saltText)
  const alternate = md5(concatBytes(password, salt, password))
  let digest: Uint8Array = md5(
    concatBytes(
      password,
      utf8ToBytes(prefix),
      salt,
      repeatToLength(alternate, password.length),
      ...forEachBit(password.length, Uint8Array.of(0), password.subarray(0, 1)),
    ),
  )
  for (let round = 0; round < ROUNDS; round++) {
    digest = md5(roundInput(round, digest, password, salt))
  }
  return encodeDigest(digest, BYTE_ORDER)
}

// SHA-crypt: `$5$salt$digest` for SHA-256 and `$6$salt$digest` for SHA-512, as `htpasswd -2` and
// `htpasswd -5` write them. `rounds=N$` may come before the salt.
import { sha256, sha512 } from '@noble/hashes/sha2.js'
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils.js'
import { type Digest, encodeDigest, forEachBit, repeatToLength, roundInput } from './crypt.ts'
import { isSameHash, type PasswordHash, type Scheme } from './hash.ts'

/** crypt() accepts no fewer rounds. The most take about as long as bcrypt's highest cost. */
export const SHA_ROUNDS = { least: 1000, usual: 5000, most: 1_000_000 } as const

const ROUNDS_BETWEEN_PAUSES = 5000

// A salt has any printable ASCII but `$`.
const SHA_HASH = /^\$([56])\$(?:rounds=([1-9]\d*)\$)?([ -#%-~]{0,16})\$([./A-Za-z\d]+)$/

interface Variant extends Scheme {
  hash: Digest
  /** The order in which the digest's bytes are written. */
  byteOrder: number[]
}

const SHA_256 = createVariant(
  sha256,
  [
    0, 10, 20, 21, 1, 11, 12, 22, 2, 3, 13, 23, 24, 4, 14, 15, 25, 5, 6, 16, 26, 27, 7, 17, 18, 28,
    8, 9, 19, 29, 31, 30,
  ],
)
const SHA_512 = createVariant(
  sha512,
  [
    0, 21, 42, 22, 43, 1, 44, 2, 23, 3, 24, 45, 25, 46, 4, 47, 5, 26, 6, 27, 48, 28, 49, 7, 50, 8,
    29, 9, 30, 51, 31, 52, 10, 53, 11, 32, 12, 33, 54, 34, 55, 13, 56, 14, 35, 15, 36, 57, 37, 58,
    16, 59, 17, 38, 18, 39, 60, 40, 61, 19, 62, 20, 41, 63,
  ],
)

/** Returns undefined for any other text. The caller must compare the cost with `SHA_ROUNDS`. */
export function parseShaCrypt(text: string): PasswordHash | undefined {
  const [, id, rounds = SHA_ROUNDS.usual, salt = '', stored = ''] = SHA_HASH.exec(text) ?? []
  const variant = id === '5' ? SHA_256 : SHA_512
  // Each character of the digest holds six bits.
  if (stored.length !== Math.ceil((variant.byteOrder.length * 8) / 6)) return undefined
  return shaHash(variant, Number(rounds), salt, stored)
}

function createVariant(hash: Digest, byteOrder: number[]): Variant {
  const variant: Variant = {
    hash,
    byteOrder,
    // No digest is empty, so the decoy matches no password.
    decoys: (highestCost, spentCost = 0) =>
      highestCost > spentCost
        ? [shaHash(variant, highestCost - spentCost, 'any.sixteen.long', '')]
        : [],
  }
  return variant
}

function shaHash(variant: Variant, rounds: number, salt: string, stored: string): PasswordHash {
  const start = (password: string): Generator<void, string> =>
    shaCrypt(variant, rounds, utf8ToBytes(password), utf8ToBytes(salt))
  return {
    scheme: variant,
    cost: rounds,
    matches(password): boolean {
      const work = start(password)
      let step = work.next()
      while (!step.done) step = work.next()
      return isSameHash(step.value, stored)
    },
    async matchesWithPauses(password): Promise<boolean> {
      const work = start(password)
      let step = work.next()
      for (; !step.done; step = work.next()) await new Promise((resume) => setTimeout(resume))
      return isSameHash(step.value, stored)
    },
  }
}

/** Computes the encoded digest, and yields wherever the caller may pause. */
function* shaCrypt(
  { hash, byteOrder }: Variant,
  rounds: number,
  password: Uint8Array,
  salt: Uint8Array,
): Generator<void, string> {
  const alternate = hash(concatBytes(password, salt, password))
  let digest = hash(
    concatBytes(
      password,
      salt,
      repeatToLength(alternate, password.length),
      ...forEachBit(password.length, alternate, password),
    ),
  )
  // The rounds use a stand-in of the same length for the password, and another for the salt.
  const standIn = (bytes: Uint8Array, copies: number): Uint8Array =>
    repeatToLength(hash(repeatToLength(bytes, bytes.length * copies)), bytes.length)
  const roundPassword = standIn(password, password.length)
  const roundSalt = standIn(salt, 16 + (digest[0] as number))
  for (let round = 0; round < rounds; round++) {
    if (round % ROUNDS_BETWEEN_PAUSES === 0) yield
    digest = hash(roundInput(round, digest, roundPassword, roundSalt))
  }
  return encodeDigest(digest, byteOrder)
}

// What the hashes of Unix's crypt() have in common: their Base64, and the way in which MD5-crypt
// and SHA-crypt mix the password into a digest again and again.
import { concatBytes } from '@noble/hashes/utils.js'

export type Digest = (bytes: Uint8Array) => Uint8Array

export const CRYPT_ALPHABET = './0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz'

/** Encodes the bytes at the positions in `order`, three at a time and from the lowest bits up. */
export function encodeDigest(digest: Uint8Array, order: readonly number[]): string {
  let text = ''
  for (let start = 0; start < order.length; start += 3) {
    const group = order.slice(start, start + 3)
    let bits = group.reduce((sum, position) => (sum << 8) | (digest[position] as number), 0)
    for (let i = 0; i <= group.length; i++, bits >>= 6) text += CRYPT_ALPHABET[bits & 63]
  }
  return text
}

/** Repeats the bytes, or cuts them off, to give exactly `length` bytes. */
export const repeatToLength = (bytes: Uint8Array, length: number): Uint8Array =>
  Uint8Array.from({ length }, (_, i) => bytes[i % bytes.length] as number)

/** Returns `one` or `zero` for each binary digit of a number, starting with the lowest. */
export function forEachBit(number: number, one: Uint8Array, zero: Uint8Array): Uint8Array[] {
  const parts: Uint8Array[] = []
  for (let rest = number; rest > 0; rest >>= 1) parts.push(rest & 1 ? one : zero)
  return parts
}

/** Returns what one round hashes. The round's number decides the parts and their order. */
export function roundInput(
  round: number,
  previous: Uint8Array,
  password: Uint8Array,
  salt: Uint8Array,
): Uint8Array {
  const parts = [round % 2 ? password : previous]
  if (round % 3) parts.push(salt)
  if (round % 7) parts.push(password)
  parts.push(round % 2 ? previous : password)
  return concatBytes(...parts)
}

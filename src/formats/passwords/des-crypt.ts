// The original crypt() of Unix, as `htpasswd -d` writes it: two characters
// of salt and eleven of digest. It encrypts a block of zeros 25 times with DES, and its key is the
// first eight bytes of the password. One check is quick, so bits are simply kept in arrays.
import { utf8ToBytes } from '@noble/hashes/utils.js'
import { CRYPT_ALPHABET } from './crypt.ts'
import { fixedCostScheme, isSameHash, type PasswordHash } from './hash.ts'

type Bits = number[]

// The tables of the DES standard, FIPS 46-3. They number the bits from 1.
const PERMUTED_CHOICE_1 = [
  57, 49, 41, 33, 25, 17, 9, 1, 58, 50, 42, 34, 26, 18, 10, 2, 59, 51, 43, 35, 27, 19, 11, 3, 60,
  52, 44, 36, 63, 55, 47, 39, 31, 23, 15, 7, 62, 54, 46, 38, 30, 22, 14, 6, 61, 53, 45, 37, 29, 21,
  13, 5, 28, 20, 12, 4,
]
const PERMUTED_CHOICE_2 = [
  14, 17, 11, 24, 1, 5, 3, 28, 15, 6, 21, 10, 23, 19, 12, 4, 26, 8, 16, 7, 27, 20, 13, 2, 41, 52,
  31, 37, 47, 55, 30, 40, 51, 45, 33, 48, 44, 49, 39, 56, 34, 53, 46, 42, 50, 36, 29, 32,
]
const KEY_SHIFTS = [1, 1, 2, 2, 2, 2, 2, 2, 1, 2, 2, 2, 2, 2, 2, 1]
const EXPANSION = [
  32, 1, 2, 3, 4, 5, 4, 5, 6, 7, 8, 9, 8, 9, 10, 11, 12, 13, 12, 13, 14, 15, 16, 17, 16, 17, 18, 19,
  20, 21, 20, 21, 22, 23, 24, 25, 24, 25, 26, 27, 28, 29, 28, 29, 30, 31, 32, 1,
]
const PERMUTATION = [
  16, 7, 20, 21, 29, 12, 28, 17, 1, 15, 23, 26, 5, 18, 31, 10, 2, 8, 24, 14, 32, 27, 3, 9, 19, 13,
  30, 6, 22, 11, 4, 25,
]
const FINAL_PERMUTATION = [
  40, 8, 48, 16, 56, 24, 64, 32, 39, 7, 47, 15, 55, 23, 63, 31, 38, 6, 46, 14, 54, 22, 62, 30, 37,
  5, 45, 13, 53, 21, 61, 29, 36, 4, 44, 12, 52, 20, 60, 28, 35, 3, 43, 11, 51, 19, 59, 27, 34, 2,
  42, 10, 50, 18, 58, 26, 33, 1, 41, 9, 49, 17, 57, 25,
]
// Each box has four rows of sixteen hexadecimal digits.
const S_BOXES = [
  ['e4d12fb83a6c5907', '0f74e2d1a6cb9538', '41e8d62bfc973a50', 'fc8249175b3ea06d'],
  ['f18e6b34972dc05a', '3d47f28ec01a69b5', '0e7ba4d158c6932f', 'd8a13f42b67c05e9'],
  ['a09e63f51dc7b428', 'd709346a285ecbf1', 'd6498f30b12c5ae7', '1ad069874fe3b52c'],
  ['7de3069a1285bc4f', 'd8b56f03472c1ae9', 'a690cb7df13e5284', '3f06a1d8945bc72e'],
  ['2c417ab6853fd0e9', 'eb2c47d150fa3986', '421bad78f9c5630e', 'b8c71e2d6f09a453'],
  ['c1af92680d34e75b', 'af427c9561de0b38', '9ef528c3704a1db6', '432c95fabe17608d'],
  ['4b2ef08d3c975a61', 'd0b7491ae35c2f86', '14bdc37eaf680592', '6bd814a7950fe23c'],
  ['d2846fb1a93e50c7', '1fd8a374c56b0e92', '7b419ce206adf358', '21e74a8dfc90356b'],
]

const scheme = fixedCostScheme((password) => desCrypt(password, '..'))

export function parseDesCrypt(text: string): PasswordHash | undefined {
  if (!/^[./A-Za-z\d]{13}$/.test(text)) return undefined
  const salt = text.slice(0, 2)
  return { scheme, cost: 1, matches: (password) => isSameHash(desCrypt(password, salt), text) }
}

function desCrypt(password: string, salt: string): string {
  const roundKeys = scheduleKeys(password)
  const expansion = saltedExpansion(salt)
  // The initial permutation is left out. It does nothing to zeros, and between two encryptions it
  // only undoes the final permutation.
  let left = toBits(0, 32)
  let right = toBits(0, 32)
  for (let encryption = 0; encryption < 25; encryption++) {
    for (const key of roundKeys) {
      const mixed = permute(substitute(xor(permute(right, expansion), key)), PERMUTATION)
      ;[left, right] = [right, xor(left, mixed)]
    }
    ;[left, right] = [right, left]
  }
  const padded = [...permute([...left, ...right], FINAL_PERMUTATION), 0, 0]
  return (
    salt +
    inSixes(padded)
      .map((bits) => CRYPT_ALPHABET[toNumber(bits)])
      .join('')
  )
}

/** Returns the keys of the sixteen rounds. Only the lower seven bits of each byte count. */
function scheduleKeys(password: string): Bits[] {
  const bytes = utf8ToBytes(password)
  const key = Array.from({ length: 8 }, (_, i) => toBits((bytes[i] ?? 0) << 1, 8)).flat()
  const chosen = permute(key, PERMUTED_CHOICE_1)
  const halves = [chosen.slice(0, 28), chosen.slice(28)]
  return KEY_SHIFTS.map((shift) => {
    for (const half of halves) half.push(...half.splice(0, shift))
    return permute(halves.flat(), PERMUTED_CHOICE_2)
  })
}

/** Each of the salt's twelve bits that is set swaps two entries of the table, 24 places apart. */
function saltedExpansion(salt: string): number[] {
  const swaps = [...salt].flatMap((letter) => toBits(CRYPT_ALPHABET.indexOf(letter), 6).reverse())
  return EXPANSION.map((entry, i) => (swaps[i % 24] ? (EXPANSION[(i + 24) % 48] as number) : entry))
}

/** Turns each six bits into four. The outer two choose the row of a box, and the rest its column. */
function substitute(bits: Bits): Bits {
  return inSixes(bits).flatMap((six, box) => {
    const row = toNumber(permute(six, [1, 6]))
    const column = toNumber(six.slice(1, 5))
    return toBits(Number.parseInt(S_BOXES[box]?.[row]?.[column] as string, 16), 4)
  })
}

const permute = (bits: Bits, table: number[]): Bits => table.map((from) => bits[from - 1] as number)

const xor = (first: Bits, second: Bits): Bits => first.map((bit, i) => bit ^ (second[i] as number))

const inSixes = (bits: Bits): Bits[] =>
  Array.from({ length: bits.length / 6 }, (_, i) => bits.slice(i * 6, i * 6 + 6))

const toBits = (number: number, length: number): Bits =>
  Array.from({ length }, (_, i) => (number >> (length - 1 - i)) & 1)

const toNumber = (bits: Bits): number => bits.reduce((sum, bit) => sum * 2 + bit, 0)

// Sets of bytes, which is what a character, a class or an escape such as `\d` matches in PCRE.

/** Bit n is set if the byte n is a member, so `|` is the union and `&` the intersection. */
export type ByteSet = bigint

export const ALL_BYTES: ByteSet = (1n << 256n) - 1n

/** The bytes from `first` to `last`, both included. */
export const byteRange = (first: number, last: number): ByteSet =>
  (1n << BigInt(last + 1)) - (1n << BigInt(first))

export const complement = (set: ByteSet): ByteSet => ALL_BYTES ^ set

/** The bytes whose characters a RegExp for one character matches. */
export function bytesMatching(characterClass: RegExp): ByteSet {
  let set = 0n
  for (let byte = 0; byte < 256; byte++) {
    if (characterClass.test(String.fromCharCode(byte))) set |= 1n << BigInt(byte)
  }
  return set
}

const UPPER_CASE = /* @__PURE__ */ byteRange(0x41, 0x5a)
const LOWER_CASE = /* @__PURE__ */ byteRange(0x61, 0x7a)

/** Adds the other case of each ASCII letter. Other bytes have no case, since they are not text. */
export const withBothCases = (set: ByteSet): ByteSet =>
  set | ((set & UPPER_CASE) << 32n) | ((set & LOWER_CASE) >> 32n)

/** Remembers a function's result for each set. Even a long list of rules has few different sets. */
function oncePerSet<Result>(compute: (set: ByteSet) => Result): (set: ByteSet) => Result {
  // The key is text, because V8 hashes only the lowest 64 bits of a bigint.
  const results = new Map<string, Result>()
  return (set) => {
    const key = set.toString(32)
    if (!results.has(key)) results.set(key, compute(set))
    return results.get(key) as Result
  }
}

/** A table that has 1 at the index of each member, for fast tests. */
export const toTable: (set: ByteSet) => Uint8Array = /* @__PURE__ */ oncePerSet((set) =>
  Uint8Array.from({ length: 256 }, (_, byte) => Number((set >> BigInt(byte)) & 1n)),
)

/** The members as a byte string, in ascending order. */
export const membersOf: (set: ByteSet) => string = /* @__PURE__ */ oncePerSet((set) =>
  toTable(set).reduce((text, isIn, byte) => (isIn ? text + String.fromCharCode(byte) : text), ''),
)

/** The set as a class that JavaScript and RE2 both understand, such as `[\x30-\x39]`. */
export const toClass: (set: ByteSet) => string = /* @__PURE__ */ oncePerSet((set) => {
  if (set === 0n) return '[^\\s\\S]'
  const table = toTable(set)
  let ranges = ''
  for (let first = table.indexOf(1); first >= 0; ) {
    let last = first
    while (table[last + 1]) last++
    ranges += last > first ? `${hexEscape(first)}-${hexEscape(last)}` : hexEscape(first)
    first = table.indexOf(1, last + 1)
  }
  return `[${ranges}]`
})

const hexEscape = (byte: number): string => `\\x${byte.toString(16).padStart(2, '0')}`

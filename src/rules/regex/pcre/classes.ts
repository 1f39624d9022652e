// Parses the parts of a PCRE pattern that match a single byte: escapes such as `\x41` and `\d`,
// and classes such as `[^a-z[:digit:]]`.
import { type ByteSet, byteRange, bytesMatching, complement, withBothCases } from './byte-set.ts'
import { type Reader, refuse } from './reader.ts'

/** The POSIX classes by name, and the escapes by letter, as PCRE2 defines them for bytes. */
const NAMED_SETS: Record<string, RegExp> = {
  alnum: /[\da-z]/i,
  alpha: /[a-z]/i,
  ascii: /[\0-\x7f]/,
  blank: /[\t ]/,
  cntrl: /[^ -~\x80-\xff]/,
  digit: /\d/,
  graph: /[!-~]/,
  lower: /[a-z]/,
  print: /[ -~]/,
  punct: /[!-/:-@[-`{-~]/,
  space: /[\t-\r ]/,
  upper: /[A-Z]/,
  word: /\w/,
  xdigit: /[\da-f]/i,
  d: /\d/,
  h: /[\t \xa0]/,
  s: /[\t-\r ]/,
  v: /[\n-\r\x85]/,
  w: /\w/,
}
const setsByName = /* @__PURE__ */ new Map<string, ByteSet>()

/** The set of a POSIX class such as 'digit', or of an escape such as 'd'. */
export function namedSet(name: string): ByteSet {
  if (!setsByName.has(name)) setsByName.set(name, bytesMatching(NAMED_SETS[name] as RegExp))
  return setsByName.get(name) as ByteSet
}

const CONTROL_ESCAPES: Record<string, number> = { a: 7, e: 27, f: 12, n: 10, r: 13, t: 9 }
const HEX_ESCAPE = /x(?:\{([\da-f]+)\}|(?!\{)([\da-f]{0,2}))/iy
const OCTAL_ESCAPE = /o\{([0-7]+)\}|([0-7]{1,3})/y

/** Parses what follows a backslash. Returns a byte, or a set for an escape such as `\d`. */
export function parseByteEscape(reader: Reader): number | ByteSet {
  const hex = reader.peek() === 'x' && reader.take(HEX_ESCAPE)
  if (hex) return toByte(hex, 16)
  const octal = reader.take(OCTAL_ESCAPE)
  if (octal) return toByte(octal, 8)

  const character = reader.next()
  if (character === '') refuse('it ends with a backslash: write \\\\ to match one')
  if (!/[a-z]/i.test(character)) return character.charCodeAt(0)
  if ('dhsvw'.includes(character)) return namedSet(character)
  if ('DHSVW'.includes(character)) return complement(namedSet(character.toLowerCase()))
  if (character === 'p') return parseProperty(reader)
  if (character === 'P') return complement(parseProperty(reader))
  const control = character === 'c' && reader.take(/[ -~]/y)
  if (control) return control[0].toUpperCase().charCodeAt(0) ^ 0x40
  return (
    CONTROL_ESCAPES[character] ??
    refuse(`\\${character} is not supported here: remove the backslash to match the letter`)
  )
}

function toByte([sequence, braced, bare]: RegExpExecArray, radix: number): number {
  const byte = parseInt((braced ?? bare) || '0', radix)
  if (byte > 0xff) refuse(`\\${sequence} is more than a byte: write the character itself`)
  return byte
}

/** Parses the `{Lu}` of `\p{Lu}`. PCRE2 reads each byte as the Latin-1 character of that number. */
function parseProperty(reader: Reader): ByteSet {
  const [, caret, braced, letter] = reader.take(/\{(\^?)([^}]*)\}|([A-Z])/y) ?? []
  const name = (braced ?? letter ?? '').replace('L&', 'LC')
  if (!/^(?:Any|C[cf]?|L[Clmotu]?|M[cen]?|N[dlo]?|P[c-fios]?|S[ckmo]?|Z[lps]?)$/.test(name)) {
    refuse(
      `\\p{${name}} is not supported, since patterns match bytes: list the characters in (…|…)`,
    )
  }
  const set = bytesMatching(new RegExp(`\\p{${name}}`, 'u'))
  return caret ? complement(set) : set
}

/** `[:alpha:]` after its first bracket. POSIX also has `[.a.]` and `[=a=]`, which PCRE2 refuses. */
const POSIX_CLASS = /([:.=])((?:\\[\\\]]|(?!\[\1|\\[\\\]])[^\]])*?)\1\]/y
/** `\E` and an empty `\Q\E` mean nothing. */
const EMPTY_QUOTES = /(?:\\E|\\Q\\E)*/y
const HYPHEN = 0x2d

/** Parses a class, after its `[`. */
export function parseClass(reader: Reader, ignoresCase: boolean): ByteSet {
  const posix = reader.look(POSIX_CLASS)
  if (posix) refuse(`[${posix[0]} works only inside a class: write [[${posix[0]}]`)
  reader.take(EMPTY_QUOTES)
  const isNegated = reader.skip('^')
  const members = readMembers(reader, ignoresCase)
  let written = 0n
  let named = 0n
  for (let i = 0; i < members.length; i++) {
    const first = members[i] as Member
    if (typeof first === 'bigint') {
      named |= first
      continue
    }
    // A hyphen beside a set, as in `[\w-.]`, is literal. That is how the older PCRE reads it.
    const isRange = members[i + 1] === '-' && typeof (members[i + 2] ?? 0n) !== 'bigint'
    if (isRange) i += 2
    const [from, to] = [byteOf(first), byteOf(members[i] as number | '-')]
    if (to < from) refuse('a range in a class runs backwards: swap its ends, or write \\- for "-"')
    written |= byteRange(from, to)
  }
  const set = named | (ignoresCase ? withBothCases(written) : written)
  return isNegated ? complement(set) : set
}

/** A byte, a set, or an unescaped hyphen, which may make a range. */
type Member = number | ByteSet | '-'

const byteOf = (member: number | '-'): number => (member === '-' ? HYPHEN : member)

/** Reads up to the closing bracket. A bracket that comes first is a member. */
function readMembers(reader: Reader, ignoresCase: boolean): Member[] {
  const members: Member[] = []
  while (members.length === 0 || !reader.skip(']')) {
    const character = reader.next()
    if (character === '') refuse('a class is not closed: add "]", or write \\[ to match a bracket')
    const posix = character === '[' && reader.take(POSIX_CLASS)
    if (posix) members.push(posixSet(posix, ignoresCase))
    else if (character !== '\\') members.push(character === '-' ? '-' : character.charCodeAt(0))
    else if (reader.skip('Q'))
      for (const byte of readQuoted(reader)) members.push(byte.charCodeAt(0))
    else if (reader.skip('b')) members.push(8)
    else if (!reader.skip('E')) members.push(parseByteEscape(reader))
  }
  return members
}

function posixSet(
  [written, delimiter, inner = '']: RegExpExecArray,
  ignoresCase: boolean,
): ByteSet {
  const name = inner.replace(/^\^/, '')
  if (delimiter !== ':' || name.length < 2 || !Object.hasOwn(NAMED_SETS, name)) {
    refuse(`[${written} is not a known class: use one such as [:alpha:], or write \\[`)
  }
  const set = ignoresCase ? withBothCases(namedSet(name)) : namedSet(name)
  return name === inner ? set : complement(set)
}

/** Reads the literal text after `\Q`, which runs to `\E` or to the end of the pattern. */
export const readQuoted = (reader: Reader): string => reader.take(/(.*?)(?:\\E|$)/sy)?.[1] ?? ''

// Parses what follows a backslash outside a class: an anchor, a back-reference or a byte.
import { ALL_BYTES, byteRange, complement } from './byte-set.ts'
import { namedSet, parseByteEscape } from './classes.ts'
import type { Groups } from './groups.ts'
import { type Reader, refuse } from './reader.ts'
import { type Anchor, anchor, literalByte, type Node, oneOf } from './tree.ts'

export const ANY_BYTE: Node = /* @__PURE__ */ oneOf(ALL_BYTES)
export const NOT_LINE_FEED: Node = /* @__PURE__ */ oneOf(
  /* @__PURE__ */ complement(/* @__PURE__ */ byteRange(10, 10)),
)

/** A search always starts at the start of the text, so `\G` is the same as `\A`. */
const ANCHOR_ESCAPES: Record<string, Anchor> = {
  A: 'start',
  G: 'start',
  z: 'end',
  Z: 'last-line-end',
  b: 'word-boundary',
  B: 'no-word-boundary',
}

const PUNCTUATION = /\W/
const REFERENCE_BY_NAME = /k<(\w+)>|k'(\w+)'|[gk]\{([A-Za-z_]\w*)\}/y
const REFERENCE_BY_NUMBER = /g([+-]?)(\d+)|g\{([+-]?)(\d+)\}/y

export function parseEscape(reader: Reader, groups: Groups, ignoresCase: boolean): Node {
  // Fast path: most escapes are punctuation, as in `\.html`.
  if (PUNCTUATION.test(reader.peek())) return literalByte(reader.next().charCodeAt(0), ignoresCase)
  const at = ANCHOR_ESCAPES[reader.peek()]
  if (at && reader.next()) return anchor(at)
  if (reader.skip('C')) return ANY_BYTE
  // `\N{2}` is a count, but `\N{name}` names a Unicode character.
  if (reader.take(/N(?!\{(?!\d+,?\d*\}))/y)) return NOT_LINE_FEED
  if (reader.skip('R')) return lineBreak()
  if (reader.skip('K')) refuse('\\K is not supported: capture the text after it in a group')
  const target = parseReferenceTarget(reader, groups.latest)
  if (target !== undefined) return groups.refer(target, ignoresCase)
  if (reader.look(/g[<']/y)) refuse('calling a group is not supported: write the group out again')
  const escaped = parseByteEscape(reader)
  return typeof escaped === 'number' ? literalByte(escaped, ignoresCase) : oneOf(escaped)
}

/** Parses the name or number of a back-reference, if there is one. `latest` is the last group so far. */
function parseReferenceTarget(reader: Reader, latest: number): string | number | undefined {
  const named = reader.take(REFERENCE_BY_NAME)
  if (named) return named[1] ?? named[2] ?? named[3]
  const numbered = reader.take(REFERENCE_BY_NUMBER)
  if (numbered) {
    const sign = numbered[1] ?? numbered[3]
    const number = Number(numbered[2] ?? numbered[4])
    if (!sign || number === 0) return number
    return sign === '+' ? latest + number : latest + 1 - number
  }
  // `\12` is octal, unless twelve groups come before it.
  const digits = reader.look(/[1-9]\d*/y)?.[0]
  if (!digits || (/^[1-7]\d/.test(digits) && Number(digits) > latest)) return undefined
  reader.skip(digits)
  return Number(digits)
}

/** `\R` matches a carriage return with its line feed, or any single byte that ends a line. */
function lineBreak(): Node {
  const pair: Node = { kind: 'sequence', items: [literalByte(13, false), literalByte(10, false)] }
  return { kind: 'atomic', body: { kind: 'choice', items: [pair, oneOf(namedSet('v'))] } }
}

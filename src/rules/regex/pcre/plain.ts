// Recognises and matches "plain" patterns, which make up most of a long list of redirects. A plain
// pattern is `^`, some literal text and an ending:
//
//   ^old/page\.html$     ^/?old/?$     ^old/     ^old/(.*)$     ^old/(\d+)$
//
// The text is matched by comparing strings, and so are the first four of these endings. Any other
// ending is a tail (see tail.ts).
import type { PathLiteral, Prefilter } from '../../index/prefilter.ts'
import type { Match } from '../compile.ts'
import type { PcreFlags } from './parse.ts'
import { toLowerCase } from './positions.ts'
import { normalize } from './prefilters.ts'
import { getTail, type Tail } from './tail.ts'

export interface PlainPattern {
  /** The pattern starts with `^/?`. */
  maySkipSlash: boolean
  text: string
  ending: 'open' | 'end' | 'slash-or-end' | 'rest' | Tail
}

/** `^`, perhaps `/?`, and then literal characters that have no quantifier. */
const LITERAL_START = /^\^(\\?\/\?(?![*+?{]))?((?:(?:[^$()*+.?[\\^{|]|\\[^\dA-Za-z])(?![*+?{]))*)/

const ENDINGS = /* @__PURE__ */ new Map<string, PlainPattern['ending']>([
  ['', 'open'],
  ['$', 'end'],
  ['/?$', 'slash-or-end'],
  ['\\/?$', 'slash-or-end'],
  ['(.*)', 'rest'],
  ['(.*)$', 'rest'],
])

/** Returns undefined if the pattern is not plain. A plain pattern is always valid. */
export function parsePlain(pattern: string, flags: PcreFlags): PlainPattern | undefined {
  const start = LITERAL_START.exec(pattern)
  if (!start) return undefined
  const text = removeEscapes(start[2] as string)
  const source = pattern.slice(start[0].length)
  const ending = ENDINGS.get(source) ?? (text === '' ? undefined : getTail(source, flags))
  return ending && { maySkipSlash: start[1] !== undefined, text, ending }
}

/** At start-up, this loop is several times as fast as `replace` with a group. */
function removeEscapes(source: string): string {
  let text = ''
  let copiedUpTo = 0
  for (let at = source.indexOf('\\'); at >= 0; at = source.indexOf('\\', at + 2)) {
    text += source.slice(copiedUpTo, at)
    copiedUpTo = at + 1
  }
  return text + source.slice(copiedUpTo)
}

export function prefiltersOfPlain(plain: PlainPattern, ignoresCase: boolean): Prefilter[] {
  const { ending, maySkipSlash } = plain
  const place = ending === 'end' || ending === 'slash-or-end' ? 'whole' : 'start'
  const text = normalize(plain.text)
  if (place === 'start' && text === '') return []
  const literals: PathLiteral[] = [{ place, text, ignoresCase, normalize }]
  if (maySkipSlash) literals.push({ place, text: `/${text}`, ignoresCase, normalize })
  return typeof ending === 'object' ? [literals, ...ending.prefilters] : [literals]
}

/** The subject must have no line feed, since options decide what `.` and `$` make of one. */
export function matchPlain(
  plain: PlainPattern,
  ignoresCase: boolean,
  subject: string,
): Match | null {
  const afterSlash =
    plain.maySkipSlash && subject[0] === '/' ? matchFrom(1, plain, ignoresCase, subject) : null
  return afterSlash ?? matchFrom(0, plain, ignoresCase, subject)
}

function matchFrom(
  start: number,
  { text, ending }: PlainPattern,
  ignoresCase: boolean,
  subject: string,
): Match | null {
  const end = start + text.length
  const left = subject.length - end
  if (left < 0 || (ending === 'end' && left > 0)) return null
  if (ending === 'slash-or-end' && left > 0 && subject.slice(end) !== '/') return null
  const found = subject.slice(start, end)
  if (found !== text && !(ignoresCase && differOnlyInCase(found, text))) return null
  if (typeof ending === 'object') return matchTail(ending, subject, end)
  const whole = ending === 'open' ? subject.slice(0, end) : subject
  // Setting the property is several times as fast as `Object.assign`.
  const match = (ending === 'rest' ? [whole, subject.slice(end)] : [whole]) as string[] & Match
  match.index = 0
  return match
}

function matchTail(tail: Tail, subject: string, from: number): Match | null {
  const match = tail.find(subject, from) as (string[] & Match) | null
  if (!match) return null
  match[0] = subject.slice(0, from + (match[0] as string).length)
  match.index = 0
  return match
}

function differOnlyInCase(a: string, b: string): boolean {
  for (let i = 0; i < a.length; i++) {
    if (toLowerCase(a.charCodeAt(i)) !== toLowerCase(b.charCodeAt(i))) return false
  }
  return true
}

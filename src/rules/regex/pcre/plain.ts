// Recognises and matches "plain" patterns, which make up most of a long list of redirects:
//
//   ^old/page\.html$     ^/?old/?$     ^old/     ^old/(.*)$
//
// One look at such a pattern shows that it is valid, and comparing strings is enough to match it.
import type { Match } from '../compile.ts'
import { toLowerCase } from './positions.ts'

export interface PlainPattern {
  /** The pattern starts with `^/?`. */
  maySkipSlash: boolean
  text: string
  /** What follows the text: nothing, `$`, `/?$`, or `(.*)` with or without a `$`. */
  ending: 'open' | 'end' | 'slash-or-end' | 'rest'
}

const PLAIN_PATTERN =
  /^\^(\\?\/\?)?((?:[^$()*+.?[\\^{|]|\\[^\dA-Za-z])*)(?:(\$)|(\\?\/\?\$)|(\(\.\*\)\$?))?$/

/** Returns undefined if the pattern is not plain. */
export function parsePlain(pattern: string): PlainPattern | undefined {
  const parts = PLAIN_PATTERN.exec(pattern)
  if (!parts) return undefined
  let ending: PlainPattern['ending'] = 'open'
  if (parts[3]) ending = 'end'
  else if (parts[4]) ending = 'slash-or-end'
  else if (parts[5]) ending = 'rest'
  return { maySkipSlash: parts[1] !== undefined, text: removeEscapes(parts[2] as string), ending }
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
  const whole = ending === 'open' ? subject.slice(0, end) : subject
  // Setting the property is several times as fast as `Object.assign`.
  const match = (ending === 'rest' ? [whole, subject.slice(end)] : [whole]) as string[] & Match
  match.index = 0
  return match
}

function differOnlyInCase(a: string, b: string): boolean {
  for (let i = 0; i < a.length; i++) {
    if (toLowerCase(a.charCodeAt(i)) !== toLowerCase(b.charCodeAt(i))) return false
  }
  return true
}

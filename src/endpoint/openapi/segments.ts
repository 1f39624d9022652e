// Patterns as lists of segments, which OpenAPI's paths are made from and guards are compared with.
import {
  CATCH_ALL,
  CONSTRAINED,
  PARAM_SYNTAX,
  type PatternOptions,
  parsePattern,
  WILDCARD,
} from '../../tree/pattern.ts'
import { decodeLeniently } from '../../url/decode.ts'

export interface Param {
  name: string
  isCatchAll: boolean
  /** The constraint as it was written. */
  source: string | undefined
  ending: string
  /** Tests a whole decoded segment for both. */
  constraint: RegExp | undefined
}

/** Canonical text, or a param. */
export type Segment = string | Param

/** How many of a route's requests a guard runs for. */
export type Cover = 'all' | 'some' | 'none'

export const isParam = (segment: Segment | undefined): segment is Param =>
  typeof segment === 'object'

/** The whole pattern, and then the shorter one if its last param is optional. The root is empty. */
export function spellingsOf(pattern: string, options: PatternOptions): Segment[][] {
  const { shape, names, constraints, optional } = parsePattern(pattern, options)
  const written = new Map(Array.from(pattern.matchAll(PARAM_SYNTAX), (match) => [match[1], match]))
  const texts = shape === '/' ? [] : shape.split('/').slice(1)
  const segments = texts.map((text): Segment => {
    if (![CONSTRAINED, WILDCARD, CATCH_ALL].includes(text)) return text
    const name = names.shift() as string
    const [, , source, ending = ''] = written.get(name) ?? []
    return { name, isCatchAll: text === CATCH_ALL, source, ending, constraint: constraints[name] }
  })
  return optional ? [segments, segments.slice(0, -1)] : [segments]
}

export function coverOf(guard: Segment[], route: Segment[], ignoresCase?: boolean): Cover {
  let cover: Cover = 'all'
  for (const [index, wanted] of guard.entries()) {
    const own = route[index]
    if (own === undefined) return 'none'
    if (isParam(wanted) && wanted.isCatchAll) return own === '' ? 'none' : cover
    if (isParam(own) && own.isCatchAll) return 'some'
    const here = coverOfSegment(wanted, own, ignoresCase)
    if (here === 'none') return here
    if (here === 'some') cover = here
  }
  return route.length === guard.length ? cover : 'none'
}

function coverOfSegment(wanted: Segment, own: Segment, ignoresCase?: boolean): Cover {
  if (!isParam(wanted)) {
    if (isParam(own)) return accepts(own, wanted) ? 'some' : 'none'
    const isSame = ignoresCase ? wanted.toLowerCase() === own.toLowerCase() : wanted === own
    return isSame ? 'all' : 'none'
  }
  if (!isParam(own)) return accepts(wanted, own) ? 'all' : 'none'
  const hasEnding = own.ending.endsWith(wanted.ending)
  if (hasEnding && !wanted.source) return 'all'
  const [ours, theirs] = [own.ending.toLowerCase(), wanted.ending.toLowerCase()]
  if (!ours.endsWith(theirs) && !theirs.endsWith(ours)) return 'none'
  // Whether two regular expressions overlap is not worked out.
  return wanted.source === own.source && wanted.ending === own.ending ? 'all' : 'some'
}

const accepts = ({ constraint }: Param, text: string): boolean =>
  text !== '' && (constraint?.test(decodeLeniently(text)) ?? true)

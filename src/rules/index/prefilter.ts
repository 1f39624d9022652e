// What a condition tells the index about the requests that it can match: prefilters for the path,
// and partition keys for everything else.
//
// A prefilter is a set of literals of which a matching path has at least one. A condition may have
// several prefilters, and a matching path passes all of them. `^/shop/.*\.(png|jpg)$` has three:
//
//   ["/shop/" at the start]   and   ["." anywhere]   and   ["png" anywhere, or "jpg" anywhere]
//
// Any one of them is enough to rule paths out, so the index uses only the rarest.
import type { Scope } from '../scope.ts'

/** Every path that matches the condition has at least one of these literals. */
export type Prefilter = readonly PathLiteral[]

/** Text to look for in the canonical path, or in a normalized form of it. */
export interface PathLiteral {
  /**
   * Where the text must be. 'whole' is the entire path, ignoring trailing slashes. In a 'start'
   * literal, the WILDCARD character stands for the rest of a segment.
   */
  place: 'whole' | 'start' | 'anywhere'
  text: string
  ignoresCase?: boolean
  /** Applied to the path before the text is looked for. */
  normalize?: PathNormalizer
}

/**
 * Converts `scope.path`, for conditions that treat several spellings as the same path. The literals
 * of a byte string use one too, since the index reserves the characters that no canonical path has.
 */
export type PathNormalizer = (path: string) => string

/** Says that a condition matches only requests that have this value, or one of these values. */
export interface PartitionKey {
  dimension: Dimension
  value: string | readonly string[]
}

/**
 * Reads a request's values for something other than its path, such as its host or its query pairs.
 * The index compares dimensions by identity, so conditions must share one function.
 */
export type Dimension = (scope: Scope) => Iterable<string>

/**
 * The prefilters of "A or B", given those of each alternative. Any alternative may be the one that
 * matches, so each result joins one prefilter from every alternative: [a1], [a2] and [b] give
 * [a1, b] and [a2, b]. If an alternative has no prefilter, the whole has none.
 */
export function unionOfPrefilters(byAlternative: (readonly Prefilter[])[]): Prefilter[] {
  if (byAlternative.some((prefilters) => prefilters.length === 0)) return []
  const count = byAlternative.reduce((most, prefilters) => Math.max(most, prefilters.length), 0)
  return Array.from({ length: count }, (_, i) =>
    byAlternative.flatMap((prefilters) => prefilters[i % prefilters.length] as Prefilter),
  )
}

/**
 * The partition keys of "A or B": each dimension that all alternatives have, with all its values.
 */
export function unionOfPartitionKeys(byAlternative: (readonly PartitionKey[])[]): PartitionKey[] {
  return (byAlternative[0] ?? []).flatMap(({ dimension }) => {
    const values = byAlternative.map(
      (keys) => keys.find((key) => key.dimension === dimension)?.value,
    )
    return values.includes(undefined) ? [] : { dimension, value: values.flat() as string[] }
  })
}

/** Searching the whole path for a literal costs about as much as trying this many rules. */
const COST_OF_SEARCH = 3

/**
 * Chooses for each rule the prefilter that the fewest other rules share, or undefined if it has
 * none. Among many rules like `p17-(\d+)\.html$`, that is `p17-`, although `.html` is longer.
 */
export function chooseRarestPrefilters(
  prefiltersByRule: (readonly Prefilter[])[],
): (Prefilter | undefined)[] {
  // Only the rules that have a choice are counted.
  const usesByText = new Map<string, number>()
  for (const prefilters of prefiltersByRule) {
    if (prefilters.length < 2) continue
    for (const { text } of prefilters.flat()) usesByText.set(text, (usesByText.get(text) ?? 0) + 1)
  }

  function costOfLiteral({ place, text }: PathLiteral): number {
    const searchCost = place === 'anywhere' ? COST_OF_SEARCH : 0
    // Breaks a tie in favour of the longer text, which fewer paths have.
    const tieBreaker = 1 / (1 + text.length)
    return (usesByText.get(text) as number) + searchCost + tieBreaker
  }
  const costOf = (prefilter: Prefilter): number =>
    prefilter.reduce((sum, literal) => sum + costOfLiteral(literal), 0)

  return prefiltersByRule.map((prefilters) => {
    if (prefilters.length < 2) return prefilters[0]
    return prefilters.reduce((best, next) => (costOf(next) < costOf(best) ? next : best))
  })
}

// Finds the rules that may match a path, by literal text that each rule needs. RE2's filtered sets
// use the same idea. Every rule is filed under one of its prefilters, in one of three tables:
//
//   /about             whole     "/about"   a Map, looked up once
//   ^/old/(.*)$        start     "/old/"    a trie, walked from the start of the path
//   p17-(\d+)\.html$   anywhere  "p17-"     a trie, walked from every position of the path
//
// A rule without any prefilter is a candidate for every path.
import {
  buildTrie,
  FIRST_VALUE,
  findStaticChild,
  matchLabel,
  type Trie,
  WILDCARD_CHILD,
} from '../../tree/trie.ts'
import { trimTrailingSlashes } from '../../url/path.ts'
import {
  chooseRarestPrefilters,
  type PathLiteral,
  type PathNormalizer,
  type Prefilter,
} from './prefilter.ts'
import type { RuleList, RuleLists } from './rule-lists.ts'

export interface PathFinder {
  /** Adds to `found` the list of rules for each indexed literal that the path has. */
  collect(path: string, found: RuleList[]): void
}

type ListsByText = Map<string, RuleList>

/** Indexes rules by path. `rules` holds ascending numbers, and `prefiltersByRule` is parallel. */
export function indexPaths(
  rules: number[],
  prefiltersByRule: (readonly Prefilter[])[],
  lists: RuleLists,
): PathFinder {
  const chosen = chooseRarestPrefilters(prefiltersByRule)
  // Some literals are looked for in a normalized path, such as the decoded one. Each normalizer
  // gets an index of its own, and `undefined` stands for the path as it is.
  const normalizers = new Set<PathNormalizer | undefined>()
  for (const prefilter of chosen) {
    for (const literal of prefilter ?? []) normalizers.add(literal.normalize)
  }
  if (![...normalizers].some(Boolean)) return new PathIndex(rules, chosen, lists)

  const indexes = [...normalizers].map((normalize, i) => {
    const ownLiterals = (prefilter: Prefilter | undefined): Prefilter | undefined => {
      if (prefilter) return prefilter.filter((literal) => literal.normalize === normalize)
      // A rule without a prefilter is listed only once, in the first index.
      return i > 0 ? [] : undefined
    }
    const prefilters = normalizers.size > 1 ? chosen.map(ownLiterals) : chosen
    return { normalize, index: new PathIndex(rules, prefilters, lists) }
  })
  return {
    collect(path, found): void {
      for (const { normalize, index } of indexes) index.collect(normalize?.(path) ?? path, found)
    },
  }
}

class PathIndex implements PathFinder {
  /** If any literal ignores case, all do. That adds a few candidates, and loses none. */
  readonly #ignoresCase: boolean
  /** The rules without a prefilter. */
  readonly #always: RuleList = 0
  readonly #whole: ListsByText | undefined
  readonly #start: Trie<RuleList> | undefined
  readonly #anywhere: Trie<RuleList> | undefined

  constructor(rules: number[], prefilters: (Prefilter | undefined)[], lists: RuleLists) {
    this.#ignoresCase = prefilters.some((prefilter) =>
      prefilter?.some((literal) => literal.ignoresCase),
    )
    const byPlace: Record<PathLiteral['place'], ListsByText> = {
      whole: new Map(),
      start: new Map(),
      anywhere: new Map(),
    }
    // Going backwards makes each list ascending, since rules are added at the front.
    for (let i = rules.length - 1; i >= 0; i--) {
      const rule = rules[i] as number
      const prefilter = prefilters[i]
      if (!prefilter) this.#always = lists.prepend(rule, this.#always)
      for (const { place, text } of prefilter ?? []) {
        const key = this.#foldCase(place === 'whole' ? trimTrailingSlashes(text) : text)
        byPlace[place].set(key, lists.prepend(rule, byPlace[place].get(key) ?? 0))
      }
    }
    this.#whole = byPlace.whole.size > 0 ? byPlace.whole : undefined
    this.#start = toTrie(byPlace.start)
    this.#anywhere = toTrie(byPlace.anywhere)
  }

  collect(requestPath: string, found: RuleList[]): void {
    const path = this.#foldCase(requestPath)
    if (this.#always) found.push(this.#always)
    const whole = this.#whole?.get(trimTrailingSlashes(path))
    if (whole) found.push(whole)
    if (this.#start) walkTrie(this.#start, 0, path, 0, found)
    if (!this.#anywhere) return
    for (let offset = 0; offset < path.length; offset++) {
      walkTrie(this.#anywhere, 0, path, offset, found)
    }
  }

  #foldCase(text: string): string {
    return this.#ignoresCase ? text.toLowerCase() : text
  }
}

const toTrie = (lists: ListsByText): Trie<RuleList> | undefined =>
  lists.size > 0 ? buildTrie(lists, (list) => list) : undefined

/** Follows the path from `offset` down from `node`, and adds the list of each literal it passes. */
function walkTrie(
  trie: Trie<RuleList>,
  node: number,
  path: string,
  offset: number,
  found: RuleList[],
): void {
  const { cells, values } = trie
  do {
    offset = matchLabel(cells, node, path, offset, path.length)
    const labelDiffers = offset > path.length
    if (labelDiffers) return
    const list = values[cells[node + FIRST_VALUE] as number]
    // A path may repeat a literal. The length test saves a call in the usual case of a single hit.
    if (list && (found.length === 0 || !found.includes(list))) found.push(list)
    const wildcard = cells[node + WILDCARD_CHILD]
    if (wildcard) {
      // A wildcard skips the rest of the segment.
      const slash = path.indexOf('/', offset)
      walkTrie(trie, wildcard, path, slash < 0 ? path.length : slash, found)
    }
    node = offset < path.length ? findStaticChild(cells, node, path.charCodeAt(offset++)) : 0
  } while (node)
}

// Finds the rules that a path has a key of, as RE2's filtered sets do.
import {
  afterLabel,
  buildTrie,
  childFor,
  FIRST_VALUE,
  type Trie,
  WILDCARD_CHILD,
} from '../../tree/trie.ts'
import { trimTrailingSlashes } from '../../url/path.ts'
import type { Clue, Key } from './clue.ts'
import type { Lists } from './lists.ts'
import { rarestClues } from './rarest.ts'

type ListsByText = Map<string, number>

const withoutSlashes = (path: string): string =>
  path.endsWith('/') ? trimTrailingSlashes(path) : path

const trieOf = (lists: ListsByText): Trie<number> | undefined =>
  lists.size > 0 ? buildTrie(lists, (list) => list) : undefined

export class PathIndex {
  readonly #foldsCase: boolean
  /** The rules without a clue, which are tried for every path. */
  readonly #always: number = 0
  readonly #whole: ListsByText | undefined
  readonly #start: Trie<number> | undefined
  readonly #anywhere: Trie<number> | undefined

  /** `rules` are ascending numbers, and `cluesByRule` is in step with them. */
  constructor(rules: number[], cluesByRule: (readonly Clue[])[], lists: Lists) {
    const chosen = rarestClues(cluesByRule)
    this.#foldsCase = chosen.some((clue) => clue?.some((key) => key.ignoresCase))
    const byPlace: Record<Key['place'], ListsByText> = {
      whole: new Map(),
      start: new Map(),
      anywhere: new Map(),
    }
    for (let i = rules.length - 1; i >= 0; i--) {
      const rule = rules[i] as number
      const clue = chosen[i]
      if (!clue) this.#always = lists.prepend(rule, this.#always)
      for (const { place, text } of clue ?? []) {
        const key = this.#fold(place === 'whole' ? withoutSlashes(text) : text)
        byPlace[place].set(key, lists.prepend(rule, byPlace[place].get(key) ?? 0))
      }
    }
    this.#whole = byPlace.whole.size > 0 ? byPlace.whole : undefined
    this.#start = trieOf(byPlace.start)
    this.#anywhere = trieOf(byPlace.anywhere)
  }

  /** Adds the list of each key that the path has. */
  collect(sent: string, found: number[]): void {
    const path = this.#fold(sent)
    if (this.#always) found.push(this.#always)
    const whole = this.#whole?.get(withoutSlashes(path))
    if (whole) found.push(whole)
    if (this.#start) walk(this.#start, 0, path, 0, found)
    if (!this.#anywhere) return
    for (let start = 0; start < path.length; start++) walk(this.#anywhere, 0, path, start, found)
  }

  #fold(text: string): string {
    return this.#foldsCase ? text.toLowerCase() : text
  }
}

/** Adds the lists of the keys below `node` that stand in the path at `start`. */
function walk(
  trie: Trie<number>,
  node: number,
  path: string,
  start: number,
  found: number[],
): void {
  const { cells, values } = trie
  do {
    start = afterLabel(cells, node, path, start, path.length)
    if (start > path.length) return
    const list = values[cells[node + FIRST_VALUE] as number]
    if (list && (found.length === 0 || !found.includes(list))) found.push(list)
    const wildcard = cells[node + WILDCARD_CHILD]
    if (wildcard) {
      const slash = path.indexOf('/', start)
      walk(trie, wildcard, path, slash < 0 ? path.length : slash, found)
    }
    node = start < path.length ? childFor(cells, node, path.charCodeAt(start++)) : 0
  } while (node)
}

import { afterLabel, CATCH_ALL_CHILD, childFor, VALUE, WILDCARD_CHILD } from './trie.ts'

export const SLASH = 47

// Start and end of each param in the last search. Searches are synchronous, so one array serves.
const bounds: number[] = []

/**
 * Matches `text` from `start` to `end` at `node`: static, then wildcard, then catch-all. Returns
 * the index of the trie's value, or 0.
 */
export function search(
  cells: Int32Array,
  node: number,
  text: string,
  start: number,
  end: number,
  slot: number,
): number {
  // Recurses only where there is another branch to come back to.
  for (;;) {
    start = afterLabel(cells, node, text, start, end)
    if (start >= end) return start === end ? (cells[node + VALUE] as number) : 0
    const wildcard = cells[node + WILDCARD_CHILD] as number
    const catchAll = cells[node + CATCH_ALL_CHILD] as number

    const child = childFor(cells, node, text.charCodeAt(start))
    if (child && !wildcard && !catchAll) {
      node = child
      start++
      continue
    }
    let found = child && search(cells, child, text, start + 1, end, slot)
    if (found) return found

    let stop = start
    if (wildcard) while (stop < end && text.charCodeAt(stop) !== SLASH) stop++
    bounds[slot] = start
    bounds[slot + 1] = stop
    if (stop > start && !catchAll) {
      node = wildcard
      start = stop
      slot += 2
      continue
    }
    found = stop > start ? search(cells, wildcard, text, stop, end, slot + 2) : 0
    if (found) return found

    // A catch-all runs to the end of the path, trailing slash included.
    bounds[slot + 1] = 0
    return catchAll && (cells[catchAll + VALUE] as number)
  }
}

/** Adds the params of the last search. Throws a URIError for one that is not UTF-8. */
export function readParams(
  params: Record<string, string>,
  names: string[],
  text: string,
  pathEnd: number,
  mayHaveEscapes: boolean,
): void {
  for (let i = 0; i < names.length; i++) {
    const value = text.slice(bounds[2 * i], bounds[2 * i + 1] || pathEnd)
    params[names[i] as string] = mayHaveEscapes ? decodeURIComponent(value) : value
  }
}

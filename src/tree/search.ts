import {
  afterLabel,
  CATCH_ALL_CHILD,
  CONSTRAINED_CHILD,
  childFor,
  FIRST_VALUE,
  type Trie,
  WILDCARD_CHILD,
} from './trie.ts'

export const SLASH = 47

/** The params of a route. */
export interface Params {
  names: string[]
  /** Undefined if it has none. */
  constraints: Record<string, RegExp> | undefined
}

// Start and end of each param in the last search. Searches are synchronous, so one array serves.
const bounds: number[] = []

/** Matches `text` from `start` to `end` at `node`: static, constrained, wildcard, then catch-all. */
export function search<Value extends Params>(
  trie: Trie<Value>,
  node: number,
  text: string,
  start: number,
  end: number,
  slot: number,
): Value | undefined {
  const { cells } = trie
  // Recurses only where there is another branch to come back to.
  for (;;) {
    start = afterLabel(cells, node, text, start, end)
    if (start >= end) return start === end ? valueAt(trie, node, text) : undefined
    const constrained = cells[node + CONSTRAINED_CHILD] as number
    const wildcard = cells[node + WILDCARD_CHILD] as number
    const catchAll = cells[node + CATCH_ALL_CHILD] as number

    const child = childFor(cells, node, text.charCodeAt(start))
    if (child && !constrained && !wildcard && !catchAll) {
      node = child
      start++
      continue
    }
    let found = child && search(trie, child, text, start + 1, end, slot)
    if (found) return found

    let stop = start
    if (constrained || wildcard) while (stop < end && text.charCodeAt(stop) !== SLASH) stop++
    bounds[slot] = start
    bounds[slot + 1] = stop
    if (stop > start) {
      found = constrained && search(trie, constrained, text, stop, end, slot + 2)
      if (found) return found
      if (wildcard && !catchAll) {
        node = wildcard
        start = stop
        slot += 2
        continue
      }
      found = wildcard && search(trie, wildcard, text, stop, end, slot + 2)
      if (found) return found
    }

    // A catch-all runs to the end of the path, trailing slash included.
    bounds[slot + 1] = 0
    return catchAll ? valueAt(trie, catchAll, text) : undefined
  }
}

/** The node's first value whose constraints hold. */
function valueAt<Value extends Params>(
  { cells, values }: Trie<Value>,
  node: number,
  text: string,
): Value | undefined {
  let index = cells[node + FIRST_VALUE] as number
  let value = values[index]
  while (value?.constraints && !holds(value, text)) value = values[++index]
  return value
}

function holds({ names, constraints }: Params, text: string): boolean {
  try {
    return names.every(
      (name, i) =>
        constraints?.[name]?.test(
          decodeURIComponent(text.slice(bounds[2 * i], bounds[2 * i + 1])),
        ) ?? true,
    )
  } catch {
    // Bytes that are not UTF-8 meet no constraint.
    return false
  }
}

/** Adds the params of the last search. Throws a URIError for one that is not UTF-8. */
export function readParams(
  params: Record<string, string>,
  { names, constraints }: Params,
  text: string,
  pathEnd: number,
  mayHaveEscapes: boolean,
): void {
  for (let i = 0; i < names.length; i++) {
    const name = names[i] as string
    const written = text.slice(bounds[2 * i], bounds[2 * i + 1] || pathEnd)
    const value = mayHaveEscapes ? decodeURIComponent(written) : written
    params[name] = constraints ? (constraints[name]?.exec(value)?.[0] ?? value) : value
  }
}

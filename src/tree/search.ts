import { childAt, type Node } from './node.ts'

/** The method under which `all` registers. */
export const ALL_METHODS = 'ALL'
/** Finds a route that fits the path, whichever method it has. */
export const ANY_METHOD = ''
export const SLASH = 47

/** A route at one shape. */
export interface Leaf<Route> {
  route: Route
  names: string[]
  /** Whether its paths end in a slash. Undefined if it serves both spellings. */
  slash: boolean | undefined
}

export type RouteNode<Route> = Node<Record<string, Leaf<Route>>>

// Start and end of each param in the last search. Searches are synchronous, so one array serves.
const bounds: number[] = []

const leafAt = <Route>(
  node: RouteNode<Route> | undefined,
  method: string,
): Leaf<Route> | undefined => node?.value && (node.value[method] ?? node.value[ALL_METHODS])

/** Matches `text` from `start` to `end` below `node`: static, then wildcard, then catch-all. */
export function search<Route>(
  node: RouteNode<Route>,
  method: string,
  text: string,
  start: number,
  end: number,
  slot: number,
): Leaf<Route> | undefined {
  // Recurses only where there is another branch to come back to.
  while (start < end) {
    const { wildcard, catchAll } = node
    const child = childAt(node, text, start, end)
    if (child) {
      const next = start + child.codes.length
      if (!wildcard && !catchAll) {
        node = child
        start = next
        continue
      }
      const leaf = search(child, method, text, next, end, slot)
      if (leaf) return leaf
    }

    let stop = start
    if (wildcard) while (stop < end && text.charCodeAt(stop) !== SLASH) stop++
    bounds[slot] = start
    bounds[slot + 1] = stop
    if (wildcard && stop > start) {
      if (!catchAll) {
        node = wildcard
        start = stop
        slot += 2
        continue
      }
      const leaf = search(wildcard, method, text, stop, end, slot + 2)
      if (leaf) return leaf
    }

    // A catch-all runs to the end of the path, trailing slash included.
    bounds[slot + 1] = 0
    return leafAt(catchAll, method)
  }
  return leafAt(node, method)
}

// Inherits no names, so `constructor` is an ordinary key; unlike Object.create(null), stays fast.
const NO_NAMES: object = Object.create(null)
export const createRecord = <Value>(): Record<string, Value> => Object.create(NO_NAMES)

/** The params of the last search. Throws a URIError for one that is not UTF-8. */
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

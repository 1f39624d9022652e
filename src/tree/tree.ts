import { invalid } from '../config/invalid.ts'
import { trimTrailingSlashes } from '../url/path.ts'
import { CATCH_ALL, parsePattern } from './pattern.ts'
import { createRecord } from './record.ts'
import { SLASH, search } from './search.ts'
import { buildTrie, type Trie } from './trie.ts'

/** The method under which `all` registers. */
export const ALL_METHODS = 'ALL'
/** Finds a route that fits the path, whichever method it has. */
export const ANY_METHOD = ''

export interface TreeOptions {
  headCanUseGet?: boolean
  redirectTrailingSlash?: boolean
  removeCatchAllTrailingSlash?: boolean
  caseInsensitive?: boolean
  pathSource?: 'raw' | 'decoded'
}

export interface Registration<Link> {
  method: string
  pattern: string
  /** Its final catch-all is no param, and never minds a trailing slash. */
  isPrefix: boolean | undefined
  /** What serves the route. The tree only carries it. */
  links(): Link[]
}

/** A route at one shape. All that a request reads of it is in this one object. */
export interface Leaf<Link> extends Registration<Link> {
  names: string[]
  /** Whether its paths end in a slash. Undefined if it serves both spellings. */
  slash: boolean | undefined
  /** The result of `links`, kept from its first request. */
  chain: Link[] | undefined
}

/** Routes by method and pattern. */
export interface Tree<Link> {
  /** Every method that `Allow` could name. */
  readonly methods: Set<string>
  add(route: Registration<Link>): void
  /**
   * The best route for the canonical path that stands in `text` from `start` to `end`.
   * Read its params before the next call.
   */
  find(method: string, text: string, start?: number, end?: number): Leaf<Link> | undefined
}

export function createTree<Link>({
  headCanUseGet = true,
  redirectTrailingSlash = true,
  removeCatchAllTrailingSlash,
  caseInsensitive,
  pathSource,
}: TreeOptions): Tree<Link> {
  const leavesByShape = new Map<string, Record<string, Leaf<Link>>>()
  const methods = new Set(['HEAD', 'OPTIONS'])
  // Each method gets its own trie, on first use, so the method needs no backtracking.
  let tries = createRecord<Trie<Leaf<Link>>>()
  // Routes with the same params share the list, which then stays in the processor's cache.
  const nameLists = createRecord<string[]>()
  const fold = (text: string): string => (caseInsensitive ? text.toLowerCase() : text)

  function addLeaf(
    route: Registration<Link>,
    shape: string,
    names: string[],
    anySlash: boolean,
  ): void {
    const { method, pattern, isPrefix, links } = route
    const key = fold(redirectTrailingSlash ? trimTrailingSlashes(shape) : shape)
    const leaves = leavesByShape.get(key) ?? createRecord()
    const taken = leaves[method]
    if (taken?.method === method) {
      invalid(`${method} route`, pattern, `"${taken.pattern}" has its paths; remove one of them`)
    }
    // One route with a trailing slash gives it to all methods of the shape.
    const siblings = Object.values(leaves)
    const slash = shape.endsWith('/') || siblings.some((sibling) => sibling.slash)
    for (const sibling of siblings) if (sibling.slash === false) sibling.slash = slash
    const leaf = {
      names: (nameLists[names.join()] ??= names),
      slash: anySlash ? undefined : slash,
      chain: undefined,
      pattern,
      method,
      isPrefix,
      links,
    }
    leaves[method] = leaves[ANY_METHOD] = leaf
    if (method === 'GET' && headCanUseGet) leaves.HEAD ??= leaf
    leavesByShape.set(key, leaves)
  }

  function trieFor(sent: string): Trie<Leaf<Link>> {
    // Methods without routes share one trie, so clients cannot make us keep more.
    const method = sent === ANY_METHOD || methods.has(sent) ? sent : ALL_METHODS
    return (tries[method] ??= buildTrie(
      leavesByShape,
      (leaves) => leaves[method] ?? leaves[ALL_METHODS],
    ))
  }

  return {
    methods,

    add(route: Registration<Link>): void {
      const { shape, names, optional } = parsePattern(route.pattern, pathSource === 'decoded')
      const catchAll = shape.endsWith(CATCH_ALL)
      const anySlash =
        !redirectTrailingSlash || route.isPrefix || (catchAll && !removeCatchAllTrailingSlash)
      const parent = shape.slice(0, -2)
      const parentNames = names.slice(0, -1)
      methods.add(route.method)
      // The tries are out of date now.
      tries = createRecord()
      addLeaf(route, shape, route.isPrefix ? parentNames : names, anySlash)
      if (optional) addLeaf(route, parent || '/', parentNames, anySlash)
      if (optional && parent && catchAll && !redirectTrailingSlash) {
        addLeaf(route, `${parent}/`, parentNames, anySlash)
      }
    },

    find(
      method: string,
      text: string,
      start = 0,
      end: number = text.length,
    ): Leaf<Link> | undefined {
      const { cells, values } = tries[method] ?? trieFor(method)
      const dropsSlash = redirectTrailingSlash && text.charCodeAt(end - 1) === SLASH
      return values[search(cells, 0, fold(text), start, dropsSlash ? end - 1 : end, 0)]
    },
  }
}

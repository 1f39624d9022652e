import { trimTrailingSlashes } from '../url/path.ts'
import { invalid } from './invalid.ts'
import { createNode, nodeFor } from './node.ts'
import { CATCH_ALL, parsePattern } from './pattern.ts'
import { ANY_METHOD, createRecord, type Leaf, type RouteNode, SLASH, search } from './search.ts'

export interface TreeOptions {
  headCanUseGet?: boolean
  redirectTrailingSlash?: boolean
  removeCatchAllTrailingSlash?: boolean
  caseInsensitive?: boolean
  pathSource?: 'raw' | 'decoded'
}

export interface Registration {
  method: string
  pattern: string
  /** Its final catch-all is no param, and never minds a trailing slash. */
  isPrefix?: boolean
}

/** Routes by method and pattern. */
export interface Tree<Route> {
  add(route: Route): void
  /**
   * The best route for the canonical path that stands in `text` from `start` to `end`.
   * Read its params before the next call.
   */
  find(method: string, text: string, start?: number, end?: number): Leaf<Route> | undefined
}

export function createTree<Route extends Registration>({
  headCanUseGet = true,
  redirectTrailingSlash = true,
  removeCatchAllTrailingSlash,
  caseInsensitive,
  pathSource,
}: TreeOptions): Tree<Route> {
  const root: RouteNode<Route> = createNode()
  const fold = (text: string): string => (caseInsensitive ? text.toLowerCase() : text)

  function addLeaf(route: Route, shape: string, names: string[], anySlash: boolean): void {
    const { method, pattern } = route
    const key = redirectTrailingSlash ? trimTrailingSlashes(shape) : shape
    const leaves = (nodeFor(root, fold(key)).value ??= createRecord())
    const taken = leaves[method]?.route
    if (taken?.method === method) {
      invalid(`${method} route`, pattern, `"${taken.pattern}" has its paths; remove one of them`)
    }
    // One route with a trailing slash gives it to all methods of the shape.
    const siblings = Object.values(leaves)
    const slash = shape.endsWith('/') || siblings.some((sibling) => sibling.slash)
    for (const sibling of siblings) if (sibling.slash === false) sibling.slash = slash
    const leaf = { route, names, slash: anySlash ? undefined : slash }
    leaves[method] = leaves[ANY_METHOD] = leaf
    if (method === 'GET' && headCanUseGet) leaves.HEAD ??= leaf
  }

  return {
    add(route: Route): void {
      const { shape, names, optional } = parsePattern(route.pattern, pathSource === 'decoded')
      const catchAll = shape.endsWith(CATCH_ALL)
      const anySlash =
        !redirectTrailingSlash || route.isPrefix || (catchAll && !removeCatchAllTrailingSlash)
      const parent = shape.slice(0, -2)
      const parentNames = names.slice(0, -1)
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
    ): Leaf<Route> | undefined {
      const dropsSlash = redirectTrailingSlash && text.charCodeAt(end - 1) === SLASH
      return search(root, method, fold(text), start, dropsSlash ? end - 1 : end, 0)
    },
  }
}

// Guards are the middleware that `use(pattern, …)` adds. They run for every request whose path
// matches, whichever route serves it. All guards are matched once, at the lookup, so a middleware
// that changes `c.path` later cannot take a request past one.
import { invalid } from '../config/checks.ts'
import { throwMalformedUrl } from '../http/http-error.ts'
import { CATCH_ALL } from '../tree/pattern.ts'
import { createRecord } from '../tree/record.ts'
import { readParams } from '../tree/search.ts'
import { ANY_METHOD, createTree, type Leaf, type Tree, type TreeOptions } from '../tree/tree.ts'
import { canonicalPath, cleanPath, trimTrailingSlashes } from '../url/path.ts'
import type { RequestContext } from './context.ts'
import { type Layer, setParamsLayer } from './layer.ts'
import type { Guard, Route } from './table.ts'

/**
 * Builds a guard from its pattern and middleware, which are given as a route. `earlierStacks` has the
 * middleware that comes before it: one list for the router, and one for each enclosing group.
 */
export function createGuard(route: Route, earlierStacks: Layer[][], options: TreeOptions): Guard {
  // A tree with one route makes the guard read a path exactly as the lookup does.
  const exactTree = singleRouteTree(route, options)
  // A mounted app or an upstream reads the path in its own way, and may ignore case, for example.
  const looseTree = singleRouteTree(route, { caseInsensitive: true, pathSource: 'decoded' })
  return {
    ...route,
    depth: earlierStacks.length,
    earlier: () => earlierStacks.flat(),
    matchPath: (path, isHandedOn) =>
      matchParams(exactTree, path) ??
      matchParams(exactTree, cleanPath(path)) ??
      (isHandedOn ? matchLoosely(looseTree, path) : undefined),
  }
}

/** Turns a guard's pattern into a route pattern. `/admin/*` becomes `/admin/*?`, to cover `/admin`. */
export function toRoutePattern(pattern: string): string {
  if (/[^/]\*$/.test(pattern)) {
    invalid('pattern', pattern, 'a "*" must be a whole segment, so end it with "/*"')
  }
  return pattern.replace(/^\*$|\/\*$/, '/*?')
}

/**
 * Returns a copy of the chain with the guards that match the path. Each guard goes after the
 * middleware that was added before it: `app.use(a).use('/admin/*', guard).use(b)` runs `a`, `guard`
 * and then `b`. `route` is undefined for a 404, a 405 or a redirect.
 */
export function insertGuards(c: RequestContext, chain: Layer[], route?: Leaf<Layer>): Layer[] {
  const result: Layer[] = []
  // How many layers of `chain` are in `result` so far.
  let copied = 0
  const { path } = c
  const plainSpelling = route?.shape.includes('#/') && decodeCatchAll(path, route.shape)
  const isHandedOn = route?.isPrefix || chain.at(-1)?.isProxy
  for (const guard of c.router.guards) {
    const params =
      guard.matchPath(path, isHandedOn) ?? (plainSpelling && guard.matchPath(plainSpelling))
    if (!params) continue
    const earlier = guard.earlier()
    const shared = commonPrefixLength(earlier, chain)
    result.push(...chain.slice(copied, shared))
    copied = Math.max(copied, shared)
    // The rest of `earlier` belongs to the guard's group, and must not run for another group's route.
    // Without a route it does run, because the guard may depend on it.
    const needed = route ? [] : earlier.slice(shared).filter((layer) => !result.includes(layer))
    result.push(setParamsLayer(params), ...needed, ...guard.layers(), setParamsLayer(c.params))
  }
  return [...result, ...chain.slice(copied)]
}

/**
 * A catch-all in the middle gives its handler the same value for `a%2Fb` as for `a/b`, so the guards
 * of the second spelling apply to the first. This returns the path in that second spelling.
 */
function decodeCatchAll(path: string, shape: string): string {
  // Such a value could lead the handler to another name, which no guard has seen.
  if (HIDDEN_DOT_SEGMENT.test(path)) throwMalformedUrl()
  const shapeSegments = trimTrailingSlashes(shape).split('/')
  const first = shapeSegments.indexOf(CATCH_ALL)
  const last = first + trimTrailingSlashes(path).split('/').length - shapeSegments.length
  return path
    .split('/')
    .map((text, index) => (index < first || index > last ? text : text.replaceAll('%2F', '/')))
    .join('/')
}

function commonPrefixLength(first: Layer[], second: Layer[]): number {
  let length = 0
  while (length < first.length && first[length] === second[length]) length++
  return length
}

function singleRouteTree(route: Route, options: TreeOptions): Tree<Layer> {
  const tree = createTree<Layer>(options)
  tree.add(route)
  return tree
}

/** Returns the params if the path matches. It throws a 400 if a param is not valid UTF-8. */
function matchParams(tree: Tree<Layer>, path: string): Record<string, string> | undefined {
  const leaf = tree.find(ANY_METHOD, path)
  if (!leaf) return undefined
  const params = createRecord<string>()
  try {
    readParams(params, leaf, path, path.length, true)
  } catch {
    throwMalformedUrl()
  }
  return params
}

/** A `..` segment in a canonical path, which can remain only where a `%2F` hides it. */
const HIDDEN_DOT_SEGMENT = /(\/|%2F)\.\.(\/|%2F|$)/

/** Matches each way in which another app or server may read the path. */
function matchLoosely(tree: Tree<Layer>, path: string): Record<string, string> | undefined {
  // Java's servers read `/admin;a/x` as `/admin/x`. The path may be decoded before or after that.
  return (
    matchParams(tree, loosestReading(path)) ??
    matchParams(tree, loosestReading(path.replace(/;[^/]*/g, ''))) ??
    matchParams(tree, loosestReading(loosestReading(path).replace(/;[^/]*/g, '')))
  )
}

/** Cleans a path with `%2F` and `%5C` read as slashes, as the most lenient server would. */
function loosestReading(path: string): string {
  const slashed = path.replaceAll('%5C', '/')
  // The other app does not see our prefix, so it would resolve `..` differently than we would.
  if (HIDDEN_DOT_SEGMENT.test(slashed)) throwMalformedUrl()
  return cleanPath(canonicalPath(slashed, true) as string)
}

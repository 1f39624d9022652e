// Implements `except(paths, middleware)`. A guard errs towards matching a path, because it then runs.
// An exemption has to err the other way, so it holds only if every reading of the path is exempt.
import { invalid } from '../config/checks.ts'
import { HttpError } from '../http/http-error.ts'
import { canonicalMethod } from '../http/method.ts'
import type { AnyParams } from '../tree/params.ts'
import { parsePattern } from '../tree/pattern.ts'
import { ALL_METHODS, createTree, type Tree, type TreeOptions } from '../tree/tree.ts'
import { mergeSlashes } from '../url/path.ts'
import { toRoutePattern } from './guards.ts'
import {
  type Exception,
  type Exemption,
  type Layer,
  type LayerContext,
  named,
  type RouterView,
  rememberRouted,
  routedRequests,
} from './layer.ts'
import type { Middleware } from './types.ts'

/** What another server, a mounted app or a handler may read as one slash. */
const SLASH_SPELLINGS = /%2F|%5C/g
/** A `.` or `..` segment. Java's servers read `..;x` as one too. */
const DOT_SEGMENT = /\/\.\.?(\/|;|$)/

type ExemptionTest = Exception['isExempt']

/** The tests of each `except` that has let a request skip its middleware. */
const usedExemptions = /* @__PURE__ */ new WeakMap<LayerContext, ExemptionTest[]>()

/**
 * Runs a middleware for every request except those that match one of the patterns. What the
 * middleware adds to `c.state` is typed as possibly missing.
 *
 * @param patterns Patterns as in `use`, each of which may start with a method. They are matched
 * against the whole of `c.path`, so they include the prefix of a group or a module.
 * @param middleware The middleware that the matching requests skip.
 * @example app.use('/api/*', except(['/api/login', 'POST /api/webhooks/*'], auth))
 */
export function except<Env = unknown, Adds = object, Params = AnyParams, State = object>(
  patterns: readonly string[],
  middleware: Middleware<Env, Adds, Params, State>,
): Middleware<Env, Partial<Adds>, Params, State>
export function except(patterns: readonly string[], ...layers: unknown[]): unknown {
  if (!Array.isArray(patterns)) invalid('except patterns', patterns, 'use a list, like ["/login"]')
  const inner = layers[0] as Layer
  if (layers.length !== 1 || typeof inner !== 'function') {
    invalid('except middleware', layers.at(-1), 'pass exactly one function after the patterns')
  }
  const exemptions = patterns.map(parseExemption)
  const isExempt = createExemptionTest(exemptions)

  const layer: Layer = (c, next) => {
    const { router, method, path } = c
    if (!isExempt(router, method, path)) return inner(c, next)
    // An earlier middleware may have changed the request, while the route stays the one it chose.
    const routed = routedRequests.get(c)
    const wasChanged = routed && (routed.path !== path || routed.method !== method)
    if (wasChanged && !isExempt(router, routed.method, routed.path)) return inner(c, next)
    usedExemptions.set(c, [...(usedExemptions.get(c) ?? []), isExempt])
    return next()
  }
  layer.exception = { layer: inner, exemptions, isExempt, namesPath: createStrictTest(exemptions) }
  layer.neverDeniesAccess = inner.neverDeniesAccess
  layer.onInstall = (place, earlier, router) => {
    if (place === 'pre') {
      throw new TypeError(
        'except() needs the routed path, which a step cannot know: write app.use(except(…)), or give the step the option skip or skipPaths',
      )
    }
    router.onRouted = rememberRouted
    router.onMountedLookup = refuseRewrittenRequest
    inner.onInstall?.(place, earlier, router)
  }
  return named(`except(${inner.name})`, layer)
}

/**
 * The options that an exemption is matched with. A mounted app may tell `/LOGIN` or `/login/` from
 * `/login`, so on the way to one only the spelling in the pattern is exempt.
 */
export function exemptionOptions(options: TreeOptions, isMounted?: boolean): TreeOptions {
  return isMounted ? { ...options, caseInsensitive: false, redirectTrailingSlash: false } : options
}

/**
 * The steps of a mounted Router run after the outer Router's middleware. If they turn an exempt request
 * into one that is not, as `methodOverride` can, it is too late to run the middleware that was skipped.
 */
function refuseRewrittenRequest(outer: LayerContext, inner: LayerContext): void {
  const { method, path, original } = inner
  if (method === original.method && path === original.path) return
  const outerPath = inner.base.slice(outer.base.length) + path
  if (usedExemptions.get(outer)?.some((isExempt) => !isExempt(outer.router, method, outerPath))) {
    throw new HttpError(403, 'Send this request with its real method and path')
  }
}

/** Parses an entry such as `/login` or `POST /hooks/*`, and throws if it is invalid. */
function parseExemption(text: unknown): Exemption {
  if (typeof text !== 'string') invalid('except pattern', text, 'use one like "POST /login"')
  const [, method = ALL_METHODS, path = text] = /^([^/ ]+) +(.*)/s.exec(text) ?? []
  const pattern = toRoutePattern(path)
  parsePattern(pattern)
  if (!/^[\w-]+$/.test(method)) invalid('except pattern', text, 'name one method in each entry')
  return { text, method: canonicalMethod(method), pattern }
}

/** Builds the test of a request. One `except` can serve several Routers, each with its own options. */
export function createExemptionTest(exemptions: readonly Exemption[]): ExemptionTest {
  const treesByRouter = new WeakMap<RouterView, Record<'own' | 'mounted', Tree<Layer>[]>>()
  return (router, method, path) => {
    const trees = treesByRouter.get(router) ?? {
      own: buildTrees(exemptions, router.options),
      mounted: buildTrees(exemptions, exemptionOptions(router.options, true)),
    }
    treesByRouter.set(router, trees)
    const matches = (list: Tree<Layer>[], reading: string): boolean =>
      list.some((tree) => tree.find(method, reading))
    if (!matches(trees.own, path)) return false

    const applicable = router.routeFor(method, path)?.isPrefix ? trees.mounted : trees.own
    const loosest = mergeSlashes(path.replace(SLASH_SPELLINGS, '/'))
    return !DOT_SEGMENT.test(loosest) && matches(applicable, path) && matches(applicable, loosest)
  }
}

/** Builds `Exception.namesPath`. */
function createStrictTest(exemptions: readonly Exemption[]): ExemptionTest {
  const strict = exemptions.map((entry) => ({
    ...entry,
    pattern: entry.pattern.replace(/\/\*\?$/, '/*'),
  }))
  const treesByRouter = new WeakMap<RouterView, Tree<Layer>[]>()
  return (router, method, path) => {
    const trees =
      treesByRouter.get(router) ?? buildTrees(strict, exemptionOptions(router.options, true))
    treesByRouter.set(router, trees)
    return trees.some((tree) => tree.find(method, path))
  }
}

/** Each entry has its own tree, so that entries may overlap. */
function buildTrees(exemptions: readonly Exemption[], options: TreeOptions): Tree<Layer>[] {
  return exemptions.map(({ method, pattern }) => {
    const tree = createTree<Layer>(options)
    tree.add({ method, pattern, isPrefix: false, layers: () => [] })
    return tree
  })
}

// The internal interface between the router and the built-in steps, middleware and handlers. A layer
// is any function in a chain. The built-in layers get a richer context than the public `Context`,
// and this file is all that they may know of the router.
import type { Answer } from '../http/maybe-promise.ts'
import type { RequestLine } from '../http/request.ts'
import type { AnyParams } from '../tree/params.ts'
import type { TreeOptions } from '../tree/tree.ts'
import type { Context, Middleware, Next } from './types.ts'

/** A step, a middleware or a handler. Only built-in layers have the optional members. */
export interface Layer {
  (c: LayerContext, next: Next): Answer
  /**
   * Called when the layer is registered, with the layers that are already in the same list. It throws
   * if the layer cannot work there.
   */
  onInstall?(place: InstallPoint, earlier: readonly Layer[], router: RouterView): void
  /**
   * Marks the `proxy` handler. Guards match more spellings of a path that leads to it. `explain` may
   * run it, because it then sends no request.
   */
  isProxy?: boolean
  /** Marks a layer that the library inserts for its own purposes, which `explain` does not list. */
  isSilent?: boolean
  /**
   * Marks a layer that never denies access to a path, such as the logger. `serveFiles` skips such a
   * layer when it checks a file's other URLs against the guards.
   */
  neverDeniesAccess?: boolean
  /** Marks the result of `except`, and lets tools see the middleware inside it. */
  exception?: Exception
}

/** A middleware, and the requests that `except` exempts from it. */
export interface Exception {
  readonly layer: Layer
  readonly exemptions: readonly Exemption[]
  /** Whether a method and a canonical path are exempt in this Router. */
  isExempt(router: RouterView, method: string, path: string): boolean
  /** Whether a pattern names this very path. Case and the trailing slash count, and `/a/*` does not name `/a`. */
  namesPath(router: RouterView, method: string, path: string): boolean
}

/** One entry in the list that `except` was given. */
export interface Exemption {
  /** The entry as it was written, such as `POST /hooks/*`. */
  readonly text: string
  /** The method in upper case, or `ALL` if the entry names none. */
  readonly method: string
  /** The path as a route pattern, such as `/hooks/*?`. */
  readonly pattern: string
}

/**
 * Where a layer is registered: with `app.pre()`, with `app.use()`, on a group or a pattern, or as
 * the handler or middleware of a single route or of `notFound`.
 */
export type InstallPoint = 'pre' | 'use' | 'group' | 'route'

/** The context as built-in layers see it. */
export interface LayerContext extends Context {
  readonly router: RouterView
  params: AnyParams
  /** In a mounted Router, `outer` is the context of the Router that it is mounted on. */
  readonly mount: { readonly outer: LayerContext } | undefined
  /** The middleware and the handler that the lookup chose. It is undefined during the steps. */
  readonly chain: readonly Layer[] | undefined
  /** What the client asked for. Unlike `original`, it includes the prefix of a mount. */
  readonly sent: RequestLine
  /**
   * Whether stripping a prefix has left nothing, although `path` reads as `/`. Under the prefix
   * `/docs`, it is true for `/docs` and false for `/docs/`.
   */
  readonly isPathEmpty: boolean
  /** Where `proxy` has sent the request, or would have sent it under `explain` and `check`. */
  upstream?: string
  /**
   * A Response that the library made for this request, and the last built-in layer that held it. As
   * long as no user code has had it, middleware can edit its headers without making a copy.
   */
  ownResponse?: { response: Response; headers?: Headers; from: Layer }
  /** Whether the path is known to have no escapes, and no doubled slashes unless the client sent them. */
  readonly isPlain: boolean
  /**
   * Sets a path that a rule has built, and cleans it if the router would serve it cleaned. A caller
   * that knows the path to be canonical, clean and free of escapes can pass `isPlain` to skip that.
   */
  rewritePath(path: string, isPlain?: true): void
}

/** The router as built-in layers see it. */
export interface RouterView {
  readonly options: TreeOptions
  readonly steps: readonly Layer[]
  readonly guards: readonly GuardView[]
  readonly maxUrlLength: number
  /** Whether `%2F` counts as a slash, which `pathSource: 'decoded'` turns on. */
  readonly decodesSlashes: boolean
  /** Called when the lookup has chosen a route. It is either unset or `rememberRouted`. */
  onRouted: ((c: LayerContext) => void) | undefined
  /** Called after the lookup of a Router that is mounted on this one, at any depth. It may throw. */
  onMountedLookup?: (outer: LayerContext, inner: LayerContext) => void
  /** Returns the route that would serve a method and a canonical path. */
  routeFor(method: string, path: string): RouteView | undefined
  /** Returns the app's `notFound` route that covers a canonical path. */
  fallbackFor(path: string): RouteView | undefined
  /** Adds middleware to the router, unless the router has it already. */
  useOnce(layer: Layer): void
}

export interface RouteView {
  readonly method: string
  readonly pattern: string
  /** Whether it covers everything under a prefix, as a mount does. */
  readonly isPrefix: boolean | undefined
  /** Returns the route's middleware, followed by its handler. */
  layers(): Layer[]
}

/** The middleware of one `use(pattern, …)` call. Its `layers()` has no handler. */
export interface GuardView extends RouteView {
  /** Returns the middleware of the router and the enclosing groups that comes before the guard. */
  earlier(): Layer[]
  /**
   * Returns the guard's params if it covers a canonical path, and otherwise undefined. `isHandedOn`
   * says that the path leads to a mounted app or an upstream, for which the guard matches more
   * spellings. It throws a 400 for a path that cannot be read safely.
   */
  matchPath(path: string, isHandedOn?: boolean): Record<string, string> | undefined
}

/**
 * Gives a built-in layer its public type, and a name that errors and `explain` can show even after
 * the code has been minified.
 */
export function named<Env, Adds, State = object>(
  name: string,
  layer: Layer,
): Middleware<Env, Adds, AnyParams, State> {
  Object.defineProperty(layer, 'name', { value: name })
  // The cast is safe, because every context that the router makes is a LayerContext.
  return layer as (c: unknown, next: Next) => Answer
}

/**
 * Returns the layers that take effect for a method and a canonical path. Each `except` is replaced by
 * its middleware, or is left out if the request is exempt.
 */
export function applyExceptions(
  layers: readonly Layer[],
  router: RouterView,
  method: string,
  path: string,
): Layer[] {
  return layers.flatMap((layer) => {
    const { exception } = layer
    if (!exception) return layer
    if (exception.isExempt(router, method, path)) return []
    return applyExceptions([exception.layer], router, method, path)
  })
}

/**
 * Builds a layer that replaces `c.params`. One goes before a guard, so that the guard sees the params
 * of its own pattern, and another goes after it to restore the params of the route.
 */
export function setParamsLayer(params: AnyParams): Layer {
  const layer: Layer = (c, next) => {
    c.params = params
    return next()
  }
  layer.isSilent = true
  return layer
}

/** The method and the path that each request was routed by. Middleware may change both afterwards. */
export const routedRequests: WeakMap<LayerContext, { method: string; path: string }> =
  /* @__PURE__ */ new WeakMap()

/** A layer that reads `routedRequests` sets this as the router's `onRouted`, so other apps pay nothing. */
export function rememberRouted(c: LayerContext): void {
  routedRequests.set(c, { method: c.method, path: c.path })
}

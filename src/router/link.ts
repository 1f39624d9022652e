// All that built-in steps and middleware may know of the router, beyond what a user's can.
import type { Answer } from '../http/answer.ts'
import type { RequestLine } from '../http/request-line.ts'
import type { Context, Middleware, Next } from './types.ts'

/** Where a step or middleware was installed. `use` is the router's own. */
export type Place = 'pre' | 'use' | 'group' | 'route'

export interface RouteView {
  readonly method: string
  readonly pattern: string
  /** Its middleware, and the handler last. */
  links(): Link[]
}

export interface RouterView {
  readonly maxUrlLength: number
  /** `%2F` is a slash. */
  readonly decodesSlashes: boolean
  /** The route that would serve a canonical path. */
  routeFor(method: string, path: string): RouteView | undefined
  /** The `notFound` that would answer a canonical path. */
  fallbackFor(path: string): RouteView | undefined
  /** Adds middleware for every request, unless it is there already. */
  useOnce(link: Link): void
}

export interface LinkContext extends Context {
  readonly router: RouterView
  /** In a mounted Router, the prefix that a client has to write before a path. Otherwise empty. */
  readonly base: string
  /** The middleware and the handler that the lookup chose. Undefined before it. */
  readonly chain: readonly Link[] | undefined
  /** What the client asked for, before any step or mount. */
  readonly sent: RequestLine
  /** A prefix was taken off and left nothing, not even the slash that `path` has. */
  readonly isPathEmpty: boolean
  /** Sets a path that a rule built, in the spelling that the router will serve. */
  rewritePath(path: string): void
}

/** Any function of a chain. A built-in one may carry the hook. */
export interface Link {
  (c: LinkContext, next: Next): Answer
  /** Throws if the link cannot work at this place, after these others. */
  onInstall?(place: Place, earlier: readonly Link[], router: RouterView): void
}

/** Names a built-in step or middleware, so that errors and `explain` name it after minifying too. */
export function named<Env, Adds>(name: string, link: Link): Middleware<Env, Adds> {
  Object.defineProperty(link, 'name', { value: name })
  // Every context that the router makes is a LinkContext. The public type just does not say so.
  return link as (c: Context, next: Next) => Answer
}

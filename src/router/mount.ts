import type { Answer } from '../http/answer.ts'
import { rebuildRequest } from '../http/rebuild-request.ts'
import { ALL_METHODS } from '../tree/tree.ts'
import type { RequestContext } from './context.ts'
import type { Link } from './link.ts'
import type { Mount } from './table.ts'
import type { ExecutionCtx } from './types.ts'

// A method's parameters are compared loosely, so apps with their own env and ctx types fit.
interface Fetcher<Env> {
  fetch(request: Request, env: Env, ctx: ExecutionCtx | undefined): Answer
}

/** A fetch function, or an object that has one. */
export type Mountable<Env> = Fetcher<Env> | Fetcher<Env>['fetch']

type RouterFetch = (request: Request, env: unknown, ctx?: ExecutionCtx, mount?: Mount) => Answer

/** Marks the `fetch` of a Router. */
export const routerFetches: WeakSet<object> = new WeakSet()

export function mountHandler(prefix: string, fetch: RouterFetch, app: unknown): Link {
  const depth = prefix.split('/').length
  return function mount(context) {
    const c = context as RequestContext
    const { path, env, executionCtx } = c
    // A group's rewriteUri may have taken the prefix off already.
    const hasPrefix = c.router.tree.find(ALL_METHODS, path)?.pattern === c.route
    const stripped = hasPrefix ? path.split('/', depth).join('/') : ''

    c.path = path.slice(stripped.length)
    const place = routerFetches.has(fetch) ? placeUnder(c, stripped) : undefined
    const request = place ? c.rawRequest : rebuildRequest(c)
    c.path = path
    return fetch.call(app, request, env, executionCtx, place)
  }
}

const placeUnder = (outer: RequestContext, prefix: string): Mount => ({
  method: outer.method,
  url: outer.href,
  base: outer.base + prefix,
  sent: outer.sent,
  isPathEmpty: outer.isPathEmpty,
  outer,
})

import { ALL_METHODS } from '../tree/tree.ts'
import type { RequestContext } from './context.ts'
import type { Link } from './table.ts'
import type { Answer, ExecutionCtx, RequestLine } from './types.ts'

// A method's parameters are compared loosely, so apps with their own env and ctx types fit.
interface Fetcher<Env> {
  fetch(request: Request, env: Env, ctx: ExecutionCtx | undefined): Answer
}

/** A fetch function, or an object that has one. */
export type Mountable<Env> = Fetcher<Env> | Fetcher<Env>['fetch']

/**
 * Where a mounted Router stands. It routes this method and URL but keeps the runtime's own
 * Request, which is the only one that Deno and Bun can upgrade.
 */
export interface Mount {
  method: string
  url: string
  /** The prefixes stripped on the way here, which its redirects need again. */
  base: string
  /** What the client asked for. */
  sent: RequestLine
  outer: RequestContext
}

type RouterFetch = (request: Request, env: unknown, ctx?: ExecutionCtx, mount?: Mount) => Answer

/** Marks the `fetch` of a Router. */
export const routerFetches: WeakSet<object> = new WeakSet()

export function mountHandler(prefix: string, fetch: RouterFetch, app: unknown): Link {
  const depth = prefix.split('/').length
  return function mount(context) {
    const c = context as RequestContext
    const { path, method, mount: { base = '', sent = c.original } = {} } = c
    // A group's rewriteUri may have taken the prefix off already.
    const hasPrefix = c.table.tree.find(ALL_METHODS, path)?.pattern === c.route
    const stripped = hasPrefix ? path.split('/', depth).join('/') : ''
    c.path = path.slice(stripped.length)
    const place = routerFetches.has(fetch) && {
      method,
      url: c.href,
      base: base + stripped,
      sent,
      outer: c,
    }
    const request = place ? c.request : c.toRequest()
    c.path = path
    return fetch.call(app, request, c.env, c.executionCtx, place || undefined)
  }
}

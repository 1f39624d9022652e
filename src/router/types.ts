import type { Answer } from '../http/answer.ts'
import type { RequestLine } from '../http/request-line.ts'
import type { AnyParams } from '../tree/params.ts'

/** Runs the rest of the chain. It never throws for a later error: that arrives as a Response. */
export type Next = () => Answer

/** Workers' third argument. */
export interface ExecutionCtx {
  waitUntil(promise: Promise<unknown>): void
  passThroughOnException?(): void
}

/** What steps, middleware and handlers know of a request. */
export interface Context<Env = unknown, Params = AnyParams, State = object> {
  /** The very object that the runtime gave. Rewrites do not show in it. */
  readonly request: Request
  /** Upper case. A value that is no method throws. */
  method: string
  /** `'http'` or `'https'`. */
  scheme: string
  /** Lower case, with the port unless it is the default. Empty if the request named no host. */
  host: string
  /** Canonical and percent-encoded. What is written here is made so too. */
  path: string
  /** Empty, or `?` and the query. */
  search: string
  /** The current values as a URL. Changing it changes nothing here. */
  readonly url: URL
  /** The current query. To change it, write to `search`. */
  readonly query: URLSearchParams
  /** The method and URL before any step. */
  readonly original: RequestLine
  /** Decoded once. Empty before the lookup. */
  readonly params: Params
  /** The matched pattern as registered, prefix included. */
  readonly route: string | undefined
  /** In a mounted Router, the prefix that a client has to write before a path. Otherwise empty. */
  readonly base: string
  /** The runtime's word on who connected; `trustedProxy` refines it. */
  clientIp: string | undefined
  /** The runtime's second argument: bindings on Workers, the info on Deno, the server on Bun. */
  readonly env: Env
  /** The runtime's third argument, which only Workers gives. */
  readonly executionCtx: ExecutionCtx | undefined
  /** Values that middleware hands on. */
  readonly state: State
  /** What was last thrown further down the chain. */
  readonly error: unknown
  /** A step that decides trailing slashes sets this, and the router then leaves them alone. */
  keepTrailingSlash?: boolean
  /** Present under `explain` only. A step calls it to say which of its rules fired. */
  readonly trace?: (rule: string) => void
  /** Lets work go on after the response. A rejection is logged. */
  waitUntil(promise: Promise<unknown>): void
  /** The rewritten Request, with the body, `signal` and `cf` of the original. */
  toRequest(): Request
}

export type Handler<Env = unknown, Params = AnyParams, State = object> = (
  c: Context<Env, Params, State>,
) => Answer

/**
 * A pre-routing step or a middleware. It answers by returning a Response, or passes on with
 * `return next()`. `Adds` is what it puts into `c.state`; `State` is what it needs there.
 */
export interface Middleware<Env = unknown, Adds = object, Params = AnyParams, State = object> {
  (c: Context<Env, Params, State & NoInfer<Adds>>, next: Next): Answer
  /** Carries `Adds` for the type checker. Never set. */
  readonly '~adds'?: Adds
}

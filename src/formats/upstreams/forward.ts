// Forwards the current request to an upstream. The context is left as it is, so the rules can go on
// to an error page afterwards.
import { buildUpstreamHeaders, copyClientHeaders } from '../../handlers/proxy/headers.ts'
import { sendUpstream } from '../../handlers/proxy/send.ts'
import { HttpError } from '../../http/http-error.ts'
import type { Answer } from '../../http/maybe-promise.ts'
import { refuseUnfetchable } from '../../http/method.ts'
import type { LayerContext } from '../../router/layer.ts'
import type { Upstream } from './resolve.ts'

export interface ForwardOptions {
  /** The path and query to send, already percent-encoded. A `..` segment in the path gives 400. */
  target: string
  /**
   * Sets or removes request headers, `Host` too. It gets the client's headers without the hop-by-hop
   * ones. As on both servers, no `X-Forwarded-*` header has been added or removed, except for FastCGI.
   */
  editRequest?: ((headers: Headers) => void) | undefined
  /**
   * Edits the response's headers, for example to map `Location` and cookies back. A `Location` on the
   * origin from `upstreams` has been changed to the address in the config, so it can be compared with that.
   */
  editResponse?: ((headers: Headers) => void) | undefined
  /** How many milliseconds the upstream has to start its response. Default: 60,000, as on nginx. */
  timeout?: number | undefined
}

export function forward(c: LayerContext, upstream: Upstream, options: ForwardOptions): Answer {
  const { destination } = upstream
  const { target, timeout = 60_000, editResponse } = options
  if (!destination) throw new HttpError(502, 'Bad Gateway')
  const origin = typeof destination === 'string' ? destination : `http://${upstream.host || c.host}`
  if (c.trace) {
    c.upstream = origin + target
    return new Response()
  }
  refuseUnfetchable(c.method)
  const headers = upstream.isFastCgi ? buildUpstreamHeaders(c) : copyClientHeaders(c)
  options.editRequest?.(headers)
  if (typeof destination === 'string') {
    return sendUpstream(c, { url: origin + target, headers, timeout, editResponse })
  }
  const url = `http://${headers.get('host') ?? (upstream.host || c.host)}${target}`
  const Context = c.constructor as new (...values: unknown[]) => LayerContext
  const fetch = (request: Request): Answer =>
    destination(new Context(c.router, request, c.env, c.executionCtx))
  return sendUpstream(c, { url, headers, timeout, editResponse, binding: { fetch } })
}

/** Returns the path and query as the client wrote them, with only the dot segments resolved. */
export function sentTarget(c: LayerContext): string {
  const { pathname, search } = new URL(c.request.url.replace(/^\w+:\/\/[^/]*/, 'http://host'))
  return pathname + search
}

// Forwards the current request to an upstream. The context is left as it is, so the rules can go on
// to an error page afterwards.
import { sendUpstream } from '../../handlers/proxy/send.ts'
import { HttpError } from '../../http/http-error.ts'
import type { Answer } from '../../http/maybe-promise.ts'
import { refuseUnfetchable, takesBody } from '../../http/method.ts'
import type { LayerContext } from '../../router/layer.ts'
import { sendToHandler } from './handler.ts'
import {
  buildHeaders,
  editWithConfiguredLocation,
  type HeaderEdit,
  prepareForOrigin,
} from './headers.ts'
import type { Upstream } from './resolve.ts'
import { checkTarget } from './target.ts'

export interface ForwardOptions {
  /** The path and query to send, already percent-encoded. A `..` segment in the path gives 400. */
  target: string
  /**
   * Sets or removes request headers, `Host` too. It gets the client's headers without the hop-by-hop
   * ones. As on both servers, no `X-Forwarded-*` header has been added or removed, except for FastCGI.
   */
  editRequest?: HeaderEdit | undefined
  /**
   * Edits the response's headers, for example to map `Location` and cookies back. A `Location` on the
   * origin from `upstreams` has been changed to the address in the config, so it can be compared with that.
   */
  editResponse?: HeaderEdit | undefined
  /** How many milliseconds the upstream has to start its response. Default: 60,000, as on nginx. */
  timeout?: number | undefined
}

/** The longest that a timer can wait, 24 days. */
const MAX_TIMEOUT = 2 ** 31 - 1

const forwardedRequests = new WeakSet<Request>()

/** Returns the upstream's response. A failure to get one is thrown as an HttpError, such as 502. */
export function forward(c: LayerContext, upstream: Upstream, options: ForwardOptions): Answer {
  const { destination } = upstream
  const target = checkTarget(c, options.target)
  if (!destination) {
    // A client learns nothing about the upstream, but `explain` may say what is missing.
    throw new HttpError(502, c.trace ? upstream.problem : 'Bad Gateway')
  }
  if (c.trace) {
    // `explain` and `check` only trace a request, so the target is recorded and nothing is sent.
    c.upstream =
      (typeof destination === 'string' ? destination : handlerOrigin(c, upstream)) + target
    return new Response()
  }
  refuseUnfetchable(c.method)
  refuseSpentBody(c)

  const headers = buildHeaders(c, upstream, options.editRequest)
  const request = {
    headers,
    timeout: Math.min(options.timeout ?? 60_000, MAX_TIMEOUT),
    editResponse: (responseHeaders: Headers): void =>
      editWithConfiguredLocation(c, upstream, responseHeaders, options.editResponse),
  }
  if (typeof destination === 'string') {
    prepareForOrigin(c, headers, destination)
    return sendUpstream(c, { ...request, url: destination + target })
  }
  const origin = handlerOrigin(c, upstream, headers.get('host'))
  headers.set('host', origin.slice(origin.indexOf('//') + 2))
  return sendToHandler(c, destination, { ...request, url: origin + target })
}

/** Returns the origin that the upstream would have seen. Under FastCGI, that is the site's own. */
function handlerOrigin(c: LayerContext, upstream: Upstream, host?: string | null): string {
  if (upstream.isFastCgi) return `${c.scheme}://${host ?? (c.host || 'localhost')}`
  return `${/^(?:https|wss|h2):/i.test(upstream.address) ? 'https' : 'http'}://${host ?? upstream.host}`
}

/** An error page may lead to a second upstream, after the first one has taken the body. */
function refuseSpentBody({ request, method }: LayerContext): void {
  if (!takesBody(method)) return
  if (forwardedRequests.has(request) && (request.bodyUsed || request.body?.locked)) {
    throw new HttpError(502, 'Bad Gateway')
  }
  forwardedRequests.add(request)
}

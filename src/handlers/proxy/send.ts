// Sends one request upstream, once its URL and headers are settled, and streams the response back.
import { invalid } from '../../config/checks.ts'
import { editHeaders } from '../../http/copy-response.ts'
import type { Answer } from '../../http/maybe-promise.ts'
import { takesBody } from '../../http/method.ts'
import { asksForWebSocket } from '../../http/upgrade.ts'
import type { Context } from '../../router/types.ts'
import { cfOf } from '../../runtime/cloudflare.ts'
import { fetchVerbatim, preserveBodyLength } from '../../runtime/fetch.ts'
import { canAcceptSocket } from '../../runtime/websocket.ts'
import { withDeadline } from './deadline.ts'
import { dropHopByHop } from './headers.ts'
import { relayWebSocket } from './websocket.ts'

/** A Workers service binding, or any other object with a `fetch` method. */
export interface Binding {
  fetch(request: Request): Answer
}

export interface UpstreamRequest {
  url: string
  headers: Headers
  /** How many milliseconds to wait for the response's headers. */
  timeout: number
  /** Receives the request in place of the network. */
  binding?: Binding | undefined
  /** Edits the response's headers, after the hop-by-hop ones have been dropped. */
  editResponse?: ((headers: Headers) => void) | undefined
}

/** Sends the context's method and body. A failure is thrown as an HttpError, such as 502 or 504. */
export async function sendUpstream(
  c: Context,
  { url, headers, timeout, binding, editResponse }: UpstreamRequest,
): Promise<Response> {
  const { request, env, method } = c
  if (!binding && method === 'GET' && asksForWebSocket(request) && canAcceptSocket(env)) {
    return relayWebSocket(c, url, headers, timeout)
  }

  const body = takesBody(method) ? request.body : null
  if (body?.locked) {
    throw new TypeError(
      'proxy() cannot forward a body that has been read: read c.request.clone() instead',
    )
  }
  const init = { method, headers, body, duplex: 'half', redirect: 'manual' } as RequestInit
  const isChunked = request.headers.has('transfer-encoding')

  const send = async (signal: AbortSignal): Promise<Response> => {
    if (!binding) {
      return fetchVerbatim(url, {
        ...init,
        signal,
        body: await preserveBodyLength(body, headers, { isChunked }),
      })
    }
    // Only a binding is given `cf`. The global `fetch` would read it as settings for the fetch.
    const forwarded = new Request(url, { ...init, signal, cf: cfOf(request) } as RequestInit)
    return checkBindingResponse(await binding.fetch(forwarded))
  }
  const edit = (responseHeaders: Headers): void => {
    dropHopByHop(responseHeaders)
    // If a step changed the method to HEAD, the client would wait for a body of this length.
    if (method === 'HEAD' && request.method !== 'HEAD') responseHeaders.delete('content-length')
    editResponse?.(responseHeaders)
  }
  // The edit runs inside `withDeadline`, so that a response that cannot be copied also gives 502.
  return withDeadline(c, timeout, async (signal) => editHeaders(await send(signal), edit))
}

function checkBindingResponse(result: unknown): Response {
  if (result instanceof Response) return result
  return invalid("result of the binding's fetch", typeof result, 'return a Response')
}

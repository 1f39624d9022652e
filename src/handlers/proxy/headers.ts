// Decides which headers pass through the proxy, and adds the `X-Forwarded-*` headers.
import { declaredLength } from '../../http/body.ts'
import { parseHeaderList } from '../../http/headers.ts'
import { takesBody } from '../../http/method.ts'
import { asksForWebSocket } from '../../http/upgrade.ts'
import type { Context } from '../../router/types.ts'
import { fetchCarriesWebSockets, fetchDecodesRanges } from '../../runtime/fetch.ts'

// Headers that describe a single connection (RFC 9110, section 7.6.1), or are addressed to a proxy.
const HOP_BY_HOP = /^(?:connection|keep-alive|te|trailer|transfer-encoding|upgrade|proxy-.*)$/

// Headers that tell the upstream who the client is, and that any client could forge. Underscores
// match too, because some servers treat `x_real_ip` as `x-real-ip`.
const FORGEABLE =
  /^(?:forwarded|x[-_]forwarded[-_].*|x[-_]real[-_]ip|true[-_]client[-_]ip|cf[-_]connecting[-_]ip)$/

/** Returns the client's headers for the upstream, with `X-Forwarded-*` headers that it can trust. */
export function buildUpstreamHeaders(c: Context): Headers {
  const { request } = c
  const headers = copyClientHeaders(c, FORGEABLE)
  if (c.clientIp) headers.set('x-forwarded-for', c.clientIp)
  // A Worker behind a service binding reads the client's address from this header.
  if (c.clientIp && request.headers.has('cf-connecting-ip')) {
    headers.set('cf-connecting-ip', c.clientIp)
  }
  if (c.host) headers.set('x-forwarded-host', c.host)
  headers.set('x-forwarded-proto', c.scheme)
  return headers
}

/** Returns the client's headers that may pass through a proxy, except those that match `alsoDrop`. */
export function copyClientHeaders(c: Context, alsoDrop?: RegExp): Headers {
  const { request } = c
  const headers = new Headers(request.headers)

  // `Content-Length` is kept only if it describes what is sent. A GET's body, for one, is dropped.
  const length = takesBody(c.method) ? declaredLength(request) : undefined
  const isLengthAccurate = length === 0 || (length !== undefined && request.body !== null)
  if (!isLengthAccurate) headers.delete('content-length')
  dropHopByHop(headers, alsoDrop)
  headers.delete('host')
  // The runtime has already responded to `Expect: 100-continue`.
  headers.delete('expect')

  // Without this header, Deno and Bun would ask for a compression that the client did not ask for.
  // And Node would decode a range of a compressed body as if it were the whole body.
  if (!headers.has('accept-encoding') || (headers.has('range') && fetchDecodesRanges())) {
    headers.set('accept-encoding', 'identity')
  }

  // `Upgrade` was dropped as hop-by-hop, but workerd's `fetch` needs it to open a WebSocket.
  if (asksForWebSocket(request) && fetchCarriesWebSockets()) headers.set('upgrade', 'websocket')
  return headers
}

/** Deletes the hop-by-hop headers, those that `Connection` lists, and those that match `alsoDrop`. */
export function dropHopByHop(headers: Headers, alsoDrop?: RegExp): void {
  const listed = new Set(parseHeaderList(headers, 'connection'))
  for (const name of [...headers.keys()]) {
    if (HOP_BY_HOP.test(name) || listed.has(name) || alsoDrop?.test(name)) headers.delete(name)
  }
}

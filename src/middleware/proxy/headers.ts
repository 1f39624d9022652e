import { namesListedIn } from '../../http/header-list.ts'
import { asksForWebSocket } from '../../http/upgrade.ts'
import type { Context } from '../../router/types.ts'
import { fetchCarriesWebSockets } from '../../runtime/fetch.ts'

// They describe one connection (RFC 9110, section 7.6.1), or are meant for a proxy.
const HOP_BY_HOP = /^(?:connection|keep-alive|te|trailer|transfer-encoding|upgrade|proxy-.*)$/

// Any client can send these. Some upstreams read an underscore as a hyphen.
const CLAIMS =
  /^(?:forwarded|x[-_]forwarded[-_].*|x[-_]real[-_]ip|true[-_]client[-_]ip|cf[-_]connecting[-_]ip)$/

/** A copy without the headers that end at this hop. */
export function endToEnd(headers: Headers, alsoDropped?: RegExp): Headers {
  const listed = new Set(namesListedIn(headers, 'connection'))
  const kept = new Headers()
  for (const [name, value] of headers) {
    if (!HOP_BY_HOP.test(name) && !listed.has(name) && !alsoDropped?.test(name)) {
      kept.append(name, value)
    }
  }
  return kept
}

export function upstreamHeaders(c: Context, request: Request): Headers {
  const headers = endToEnd(request.headers, CLAIMS)
  headers.delete('host')
  // The runtime has answered it already.
  headers.delete('expect')
  if (!request.body) headers.delete('content-length')
  // Deno and Bun would otherwise ask for a compression that the client did not.
  if (!headers.has('accept-encoding')) headers.set('accept-encoding', 'identity')
  if (c.clientIp) headers.set('x-forwarded-for', c.clientIp)
  // A Worker behind a binding looks for the client here.
  if (c.clientIp && request.headers.has('cf-connecting-ip')) {
    headers.set('cf-connecting-ip', c.clientIp)
  }
  if (c.host) headers.set('x-forwarded-host', c.host)
  headers.set('x-forwarded-proto', c.scheme)
  if (asksForWebSocket(request) && fetchCarriesWebSockets()) headers.set('upgrade', 'websocket')
  return headers
}

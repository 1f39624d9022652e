// Builds the headers of a forwarded request, and prepares the `Location` of its response.
import { buildUpstreamHeaders, copyClientHeaders } from '../../handlers/proxy/headers.ts'
import { HttpError } from '../../http/http-error.ts'
import { originOf } from '../../http/request.ts'
import type { LayerContext } from '../../router/layer.ts'
import { canonicalHost } from '../../url/host.ts'
import { parseUrl } from '../../url/url.ts'
import type { Upstream } from './resolve.ts'

export type HeaderEdit = (headers: Headers) => void

// The runtime manages the connection and frames the body, so a config's values for these are unused.
const CONNECTION_HEADERS = [
  'connection',
  'content-length',
  'expect',
  'keep-alive',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
]

/** As many passes as nginx allows a request within one server. */
const MAX_HOPS = 10

/** Returns the client's headers as the config edits them. They have a `Host` only if it sets one. */
export function buildHeaders(
  c: LayerContext,
  upstream: Upstream,
  edit: HeaderEdit | undefined,
): Headers {
  const original = upstream.isFastCgi ? buildUpstreamHeaders(c) : copyClientHeaders(c)
  const headers = new Headers(original)
  edit?.(headers)
  for (const name of CONNECTION_HEADERS) {
    const value = original.get(name)
    if (value === null) headers.delete(name)
    else headers.set(name, value)
  }
  // Without this header, `fetch` would ask for a compression that the config has turned off.
  if (!headers.has('accept-encoding')) headers.set('accept-encoding', 'identity')

  const host = headers.get('host')
  if (host && !canonicalHost(host, 'http')) {
    throw new HttpError(400, 'The request names no valid host')
  }
  if (!host || host === upstream.host) headers.delete('host')
  return headers
}

/** Adapts the headers to a request that goes over the network. */
export function prepareForOrigin(c: LayerContext, headers: Headers, origin: string): void {
  const host = headers.get('host')
  // Only Bun's `fetch` sends a `Host` other than the URL's, so the value also goes where frameworks
  // look for it. That replaces a client's own `X-Forwarded-Host`, but not one from the config.
  const forwardedHost = headers.get('x-forwarded-host')
  if (host && (!forwardedHost || forwardedHost === c.request.headers.get('x-forwarded-host'))) {
    headers.set('x-forwarded-host', host)
  }
  // Under HTTPS, another `Host` would not match the origin's certificate.
  if (origin.startsWith('https:')) headers.delete('host')

  // An address such as `localhost:3000` may now be this very server. RFC 8586 defines the header.
  const hops = c.request.headers.get('cdn-loop')
  if (hops && hops.split('preroute').length > MAX_HOPS) throw new HttpError(508, 'Loop Detected')
  headers.set('cdn-loop', hops ? `${hops}, preroute` : 'preroute')
}

/**
 * Runs the config's edit of the response. An origin that stands in for `http://api:3000` redirects to
 * its own name, so `edit` is shown that `Location` under the address that the config knows.
 */
export function editWithConfiguredLocation(
  c: LayerContext,
  { address, destination, isFastCgi }: Upstream,
  headers: Headers,
  edit: HeaderEdit | undefined,
): void {
  const location = headers.get('location') ?? ''
  const url = parseUrl(location)
  if (!url || url.origin !== destination) {
    edit?.(headers)
    return
  }
  // Under FastCGI, the application would have known only the site's own address.
  const base = isFastCgi ? originOf(c.sent) : address.replace(/\/$/, '')
  // Without a host before them, two leading slashes would lead to another site.
  const path = base ? url.pathname : url.pathname.replace(/^\/+/, '/')
  const shown = base + path + url.search + url.hash
  headers.set('location', shown)
  edit?.(headers)
  // If the config does not map it back, the address that works is more use than the config's.
  if (!isFastCgi && headers.get('location') === shown) headers.set('location', location)
}

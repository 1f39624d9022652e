// `preroute/proxy`: a reverse proxy. `forward` below decides where a request goes, and send.ts sends
// it. headers.ts prepares the headers, deadline.ts turns failures into 502 and 504, map-back.ts
// rewrites the upstream's redirects and cookies with the help of prefixes.ts, and websocket.ts relays
// WebSockets on Deno and Bun.

import { checkOptions, invalid } from '../../config/checks.ts'
import { aBoolean, aDuration, aFunction } from '../../config/expectations.ts'
import { refuseUnfetchable } from '../../http/method.ts'
import { type Layer, type LayerContext, named, rememberRouted } from '../../router/layer.ts'
import type { Context, Handler } from '../../router/types.ts'
import type { AnyParams } from '../../tree/params.ts'
import { parseUrl } from '../../url/url.ts'
import { buildUpstreamHeaders } from './headers.ts'
import { mapBack } from './map-back.ts'
import { type Binding, sendUpstream } from './send.ts'

/** What `explain` and the log show in place of a URL. */
const A_BINDING = 'a service binding'

/** The options of `proxy`. */
export interface ProxyOptions<Env = unknown, State = object> {
  /**
   * How many milliseconds to wait for the upstream's response headers, including the time for the
   * upload. After that the client gets 504. Default: 30,000.
   */
  timeout?: number
  /** Edits the request headers just before they are sent upstream. It may be async. */
  headers?(headers: Headers, c: Context<Env, AnyParams, State>): void
  /**
   * Rewrites `Location`, `Content-Location`, `Refresh` and each cookie's `Path` and `Domain` from the
   * upstream's addresses to the public ones. If `/api` is proxied to `https://up.internal/v2`, a
   * redirect to `https://up.internal/v2/login` becomes one to `/api/login`. Default: false.
   */
  mapBack?: boolean
}

/**
 * Creates a handler that forwards the request, as the steps have rewritten it, and streams the
 * response back. An upstream that cannot be reached gives 502, and one that is too slow gives 504.
 *
 * @param upstream A URL, to which the routed path and the query are appended, or a function that
 * returns a service binding.
 * @example
 * ```ts
 * // GET /users/7 goes to https://users.internal/v2/users/7
 * app.all('/users/*', proxy('https://users.internal/v2'))
 * app.all('/files/*', proxy((c) => c.env.FILES))
 * ```
 */
export function proxy<Env = unknown, State = object>(
  upstream: string | URL | ((c: Context<Env>) => Binding | Promise<Binding>),
  options: ProxyOptions<Env, State> = {},
): Handler<Env, AnyParams, State> {
  checkOptions('proxy', options, { timeout: aDuration, headers: aFunction, mapBack: aBoolean })
  const { timeout = 30_000 } = options
  const baseUrl = typeof upstream === 'function' ? undefined : parseBaseUrl(upstream)

  async function forward(c: LayerContext): Promise<Response> {
    refuseUnfetchable(c.method)
    const binding =
      typeof upstream === 'function' ? checkBinding(await upstream(c as Context<Env>)) : undefined
    const url = baseUrl ? buildUpstreamUrl(baseUrl, c) : c.url.href
    c.upstream = baseUrl ? url : A_BINDING
    const headers = buildUpstreamHeaders(c)
    await options.headers?.(headers, c as Context as Context<Env, AnyParams, State>)
    const editResponse = options.mapBack
      ? (responseHeaders: Headers): void => mapBack(responseHeaders, c, new URL(url))
      : undefined
    return sendUpstream(c, { url, headers, timeout, binding, editResponse })
  }

  const layer: Layer = (c) => {
    if (!c.trace) return forward(c)
    // `explain` and `check` only trace a request, so the target is recorded and nothing is sent.
    c.upstream = baseUrl ? buildUpstreamUrl(baseUrl, c) : A_BINDING
    return new Response()
  }
  layer.isProxy = true
  layer.onInstall = (_place, _earlier, router) => {
    if (options.mapBack) router.onRouted = rememberRouted
  }
  return named<Env, object, State>('proxy', layer) as Handler<Env, AnyParams, State>
}

/** Throws unless the upstream is an http or https URL with only an origin and a path. */
function parseBaseUrl(upstream: string | URL): string {
  const url = parseUrl(upstream)
  if (!url || !/^https?:$/.test(url.protocol) || url.href !== url.origin + url.pathname) {
    const withoutPassword = String(upstream).replace(/\/\/[^/]*@/, '//***@')
    invalid(
      'proxy upstream',
      withoutPassword,
      'use a URL like "https://api.internal/v2" without credentials or a query, or (c) => c.env.BINDING',
    )
  }
  return url.href
}

/** Concatenates text, because resolving the path `//evil.example` as a URL would change the host. */
const buildUpstreamUrl = (baseUrl: string, c: LayerContext): string =>
  (c.isPathEmpty ? baseUrl : baseUrl.replace(/\/$/, '') + c.path) + c.search

function checkBinding(binding: Binding): Binding {
  if (typeof binding?.fetch === 'function') return binding
  return invalid(
    'proxy binding',
    typeof binding,
    'return an object with fetch, and check its name in wrangler.toml',
  )
}

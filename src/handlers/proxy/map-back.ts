// The `mapBack` option of `proxy`: rewrites the addresses in an upstream's response headers into
// public ones. If the client's `/api/cart` was sent to `https://up.internal/v2/cart`, then
// `Location: https://up.internal/v2/login` becomes `Location: /api/login`.
import type { LayerContext } from '../../router/layer.ts'
import { comparableName, isSameHost } from '../../url/host.ts'
import { parseUrl } from '../../url/url.ts'
import { inferPrefixes, type Prefixes } from './prefixes.ts'

/** Splits a `Refresh` header such as `5; url='/next'` into its delay, a quote and the address. */
const REFRESH = /^([\d.]+[\s;,]+(?:url\s*=\s*)?)(?:(['"])(.*?)(?:\2.*)?|(.*))$/is

/** Rewrites the addresses and the cookies in the headers of the response to `upstreamUrl`. */
export function mapBack(headers: Headers, c: LayerContext, upstreamUrl: URL): void {
  const [prefixes, routePrefixes] = inferPrefixes(c, upstreamUrl.pathname)

  function toPublicAddress(address: string | null | undefined): string | undefined {
    const url = typeof address === 'string' ? parseUrl(address, upstreamUrl.href) : undefined
    if (!url) return undefined
    const mapWith = (pair: Prefixes): string | undefined =>
      pointsAtUpstream(url, upstreamUrl, c.host, pair)
        ? toPublicPath(url.pathname, pair)
        : undefined
    const path = mapWith(prefixes) ?? mapWith(routePrefixes)
    // Leading slashes are merged, because `//evil.example` would lead to another site.
    return path && path.replace(/^\/+/, '/') + url.search + url.hash
  }

  for (const name of ['location', 'content-location']) {
    const address = toPublicAddress(headers.get(name))
    if (address) headers.set(name, address)
  }

  const [, delay, , quoted, unquoted] = REFRESH.exec(headers.get('refresh') ?? '') ?? []
  // An empty address reloads the page, and needs no change.
  const target = toPublicAddress(quoted || unquoted || undefined)
  if (target) headers.set('refresh', delay + target)

  const cookies = headers.getSetCookie()
  headers.delete('set-cookie')
  for (const cookie of cookies) {
    headers.append('set-cookie', toPublicCookie(cookie, c.host, prefixes))
  }
}

function pointsAtUpstream(
  url: URL,
  upstreamUrl: URL,
  publicHost: string,
  prefixes: Prefixes,
): boolean {
  if (!/^https?:$/.test(url.protocol)) return false
  if (isSameHost(url.host, upstreamUrl.host)) return true
  // An upstream that reads `X-Forwarded-Host` combines the public host with its own path. Only a
  // non-empty upstream prefix can tell such a URL from one that is public already.
  return prefixes.upstream !== '' && isSameHost(url.host, publicHost)
}

/** Swaps the prefixes. Returns undefined for a path outside the upstream prefix. */
function toPublicPath(path: string, prefixes: Prefixes): string | undefined {
  if (!isWithin(path, prefixes.upstream)) return undefined
  return prefixes.public + path.slice(prefixes.upstream.length) || '/'
}

/** Rewrites the `Domain` and `Path` attributes of one `Set-Cookie` header. */
function toPublicCookie(cookie: string, publicHost: string, prefixes: Prefixes): string {
  const [nameAndValue = '', ...attributes] = cookie.split(';')
  const publicAttributes = attributes.flatMap((attribute) => {
    const [, name = '', value = ''] = /^([^=]*)=(.*)$/s.exec(attribute) ?? []
    const key = name.trim().toLowerCase()
    // Browsers reject a cookie for a foreign domain. Without `Domain`, it is for the public host.
    if (key === 'domain' && !coversHost(value.trim(), publicHost)) return []
    // Browsers reject a `__Host-` cookie with any path but `/`, so its path stays.
    if (key !== 'path' || /^\s*__host-/i.test(nameAndValue)) return attribute
    return `${name}=${toPublicCookiePath(value.trim(), prefixes)}`
  })
  return [nameAndValue, ...publicAttributes].join(';')
}

function toPublicCookiePath(path: string, prefixes: Prefixes): string {
  if (!path.startsWith('/')) return path
  const scope = path.replace(/\/$/, '')
  // A cookie for the whole upstream prefix becomes a cookie for the whole public prefix. `Path=/`
  // above a longer upstream prefix is left alone, since it covers the public prefix already.
  const coversPrefix =
    isWithin(prefixes.upstream, scope) && (scope !== '' || prefixes.upstream === '')
  const publicPath = coversPrefix ? prefixes.public || '/' : (toPublicPath(path, prefixes) ?? path)
  // The public prefix comes from the client's URL, and a `;` in it would add a cookie attribute.
  return publicPath.replaceAll(';', '%3B')
}

/** Whether a path is the prefix itself or lies below it. `/v2/a` is within `/v2`, but `/v22` is not. */
const isWithin = (path: string, prefix: string): boolean => `${path}/`.startsWith(`${prefix}/`)

/** Whether a cookie's domain is the host itself or one of its parent domains. */
function coversHost(domain: string, host: string): boolean {
  const domainName = comparableName(domain.replace(/^\./, '').toLowerCase())
  return `.${comparableName(host)}`.endsWith(`.${domainName}`)
}

// The url folder works on the text of URLs, hosts and IP addresses, and knows nothing of Request.
// Its main job is to give each URL one canonical spelling, so that every step, guard and route sees
// the same text. The runtime's `URL` class cannot do that job, because it differs between runtimes.
// Start with `canonicalUrl` below, then read path.ts.
import { canonicalHost } from './host.ts'
import { canonicalPath } from './path.ts'
import { canonicalSearch } from './query.ts'

/** Captures the `s` of a secure scheme, the authority, the path and the query. Each may be absent. */
const URL_PARTS = /^(?:(?:http|ws)(s)?(?:\+\w+)?:\/\/([^/\\?#]*))?([^?#]*)([^#]*)/i

/** For a request without a `Host` header, Deno puts the path of its Unix socket in the host's place. */
const UNIX_SOCKET_URL = /^http\+\w+:\/\/%2F/

/**
 * Returns the canonical form of a `request.url`, or undefined if it has a bad host or a malformed
 * escape. `HTTP://Example.com:80/a/../b` becomes `http://example.com/b`.
 *
 * It also accepts the URLs that only a raw socket produces: those with no origin, no path or a
 * fragment, and Deno's `http+unix:`. Without an origin the host is empty, as in `http:///b`.
 */
export function canonicalUrl(url: string, decodeSlashes?: boolean): string | undefined {
  const [, secure, authority, sentPath = '', query = ''] = URL_PARTS.exec(url) ?? []
  const scheme = secure ? 'https' : 'http'
  const host = authority && !UNIX_SOCKET_URL.test(url) ? canonicalHost(authority, scheme) : ''
  const path = canonicalPath(sentPath, decodeSlashes)
  if (!path || host === undefined) return undefined
  return `${scheme}://${host}${path}${canonicalSearch(query)}`
}

/**
 * Matches a "plain" URL, which is already canonical and has no escape in its path. That means:
 * - a lower-case host;
 * - no port, or a port from 1000 to 59999, which is valid and cannot be a default port;
 * - a path in which each dot follows a word character, so there is no `.` or `..` segment;
 * - no query, or a query in which nothing needs encoding.
 *
 * The query is only looked ahead at, and the sticky flag makes `lastIndex` the end of the path.
 */
const PLAIN_URL =
  /^https?:\/\/[a-z\d.-]+(?::(?:[1-9]|[1-5]\d)\d{3})?\/[\w!$&-\-/:;=@~]*(?:\b\.[\w!$&-\-/:;=@~]*)*(?=$|\?[!$-&(-;=?-~]+$)/y

/**
 * Returns the offset at which the path of a plain URL ends, or 0 for any other URL. This is the fast
 * path: most requests have a plain URL, and can skip `canonicalUrl`.
 */
export function plainPathEnd(url: string): number {
  PLAIN_URL.lastIndex = 0
  return PLAIN_URL.test(url) ? PLAIN_URL.lastIndex : 0
}

/** Parses a URL, or returns undefined. Node before 20.18 and older Workers lack `URL.parse`. */
export function parseUrl(text: string | URL, base?: string): URL | undefined {
  try {
    return new URL(text, base)
  } catch {
    return undefined
  }
}

/** Removes the `#` and all after it, which a client never sends. */
export const withoutFragment = (url: string): string => url.replace(/#.*/s, '')

import { canonicalHost } from './host.ts'
import { canonicalPath } from './path.ts'
import { canonicalSearch } from './search.ts'

/**
 * Accepts only URLs that are canonical as they stand and have no escape in the path: a lower-case
 * host, no port or one from 1000 to 59999, and dots only inside words. It is sticky only so
 * that `lastIndex` tells where the path ends.
 */
const PLAIN_URL =
  /^https?:\/\/[a-z\d.-]+(?::(?:[1-9]|[1-5]\d)\d{3})?\/[\w!$&-\-/:;=@~]*(?:\b\.[\w!$&-\-/:;=@~]*)*(?=$|\?[!$-&(-;=?-~]+$)/y

/** Where the path of a plain URL ends, and 0 for any other URL. */
export function plainPathEnd(url: string): number {
  PLAIN_URL.lastIndex = 0
  return PLAIN_URL.test(url) ? PLAIN_URL.lastIndex : 0
}

/**
 * The canonical form of any `request.url`, also of what only raw sockets produce: no origin, no
 * path, a fragment, Deno's `http+unix:`. Undefined means a bad host or a malformed escape.
 */
export function canonicalUrl(url: string, decodeSlashes?: boolean): string | undefined {
  const [, secure, authority, sentPath = '', query = ''] =
    /^(?:(?:http|ws)(s)?(?:\+\w+)?:\/\/([^/\\?#]*))?([^?#]*)([^#]*)/i.exec(url) ?? []
  const scheme = secure ? 'https' : 'http'
  // Without a `Host`, Deno writes the path of a Unix socket there.
  const host = authority && !/^http\+\w+:\/\/%2F/.test(url) ? canonicalHost(authority, scheme) : ''
  const path = canonicalPath(sentPath, decodeSlashes)
  return path && host !== undefined
    ? `${scheme}://${host}${path}${canonicalSearch(query)}`
    : undefined
}

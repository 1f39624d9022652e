// What the two ways of requesting a URL have in common. app-requester.ts calls the site's app in this
// process, and http-requester.ts asks a server. Neither follows redirects; follow.ts does that.
import { comparableName } from '../../url/host.ts'
import { parseUrl } from '../../url/url.ts'
import { fail } from '../errors.ts'

export interface Requester {
  /** The origin for list entries that are only a path. */
  origin: string
  /** How many requests may be in flight at once. */
  concurrency: number
  /** Whether the site may have pages that we cannot see, so that a 404 proves nothing. */
  hasUnknownPages: boolean
  /** Returns the URL to request for a URL from the list. */
  toRequestUrl(listed: URL): URL
  /**
   * Returns the URL to request for a redirect's target, or undefined if that is on another site.
   */
  toRedirectUrl(target: URL, listed: URL): URL | undefined
  /** Sends one GET request. */
  request(url: URL): Promise<Reply>
}

/** The parts of a response that `verify` needs. */
export interface Reply {
  /** The status, or 0 if there was no response. */
  status: number
  location?: string
  /** Why the request failed, or where it would have been proxied to. */
  note?: string
  /** Whether the site passes the request to an upstream or a function, which was not called. */
  isProxied?: boolean
  /** Whether one of Vercel's functions would respond. `note` is then the function's path. */
  isFunction?: boolean
  /** An Apache or nginx config gives the request to PHP or to an upstream that has no entry. */
  lacksUpstream?: boolean
  /** Whether the page is one that the site sends for any path, such as a single-page app's shell. */
  isFallback?: boolean
  /** Whether the site has a fallback page that cannot be told from this one. */
  isInconclusive?: boolean
}

export const ACCEPT = 'text/html,*/*;q=0.8'

/** Parses the values of `--host`. */
export function parseHosts(names: string[]): URL[] {
  return names.map((name) => {
    const url = parseUrl(name.includes('://') ? name : `https://${name}`)
    return url?.pathname === '/' ? url : fail(`--host ${name}: give a name like example.com`)
  })
}

export const hostWithoutWww = ({ host }: URL): string => comparableName(host).replace(/^www\./, '')

export function toReply(response: Response): Reply {
  // The body is not needed, and an unread body would hold its connection or file open.
  response.body?.cancel().catch(() => {})
  return { status: response.status, location: response.headers.get('location') ?? undefined }
}

// Follows a request from redirect to redirect, as a browser would, and explains each hop.
import { isRedirectCode } from '../../http/redirect.ts'
import { bareHostOf } from '../../inspect/check/follow-redirects.ts'
import { explain } from '../../inspect/explain.ts'
import type { Explanation } from '../../inspect/explanation.ts'
import { parseUrl, withoutFragment } from '../../url/url.ts'
import type { Site } from '../site/types.ts'

/** Where the redirects end, and why there. `--json` prints this as `end`. */
export interface End {
  /**
   * - `response`: the last request was not redirected.
   * - `elsewhere`: the last redirect leaves the site.
   * - `loop`: the last redirect repeats an earlier request.
   * - `too-many`: there are more redirects than a browser follows.
   * - `bad-location`: the last redirect's Location is not a URL.
   */
  kind: 'response' | 'elsewhere' | 'loop' | 'too-many' | 'bad-location'
  url: string
}

export interface Journey {
  /** An explanation for each request, starting with the one that the user asked about. */
  hops: [Explanation, ...Explanation[]]
  end: End
}

/** Browsers give up after this many redirects. */
export const MAX_REDIRECTS = 20

// What browsers stop sending when a request loses its body, and when it goes to another host.
const BODY_HEADERS = ['content-type', 'content-length', 'content-encoding', 'content-language']
const HOST_HEADERS = ['authorization', 'cookie', 'host']

/** @param siteOrigins The origins that belong to the site, besides that of the first request. */
export async function followRedirects(
  { app }: Site,
  first: Request,
  siteOrigins: string[],
): Promise<Journey> {
  const siteHosts = new Set([first.url, ...siteOrigins].map(bareHostOf))
  const hops: Journey['hops'] = [await explain(app, first)]
  const sent = new Set([identify(first)])
  let request = first
  let fragment = new URL(first.url).hash
  while (true) {
    const { status, location } = hops.at(-1) as Explanation
    const endAt = (kind: End['kind'], url: string): Journey => ({ hops, end: { kind, url } })
    if (!isRedirectCode(status) || location === undefined)
      return endAt('response', withoutFragment(request.url) + fragment)

    const target = parseUrl(location, request.url)
    if (!target) return endAt('bad-location', location)
    // Browsers keep the fragment across a redirect, unless the target has its own.
    fragment = target.hash || fragment
    const url = withoutFragment(target.href) + fragment
    const isWebUrl = /^https?:$/.test(target.protocol) && !target.username && !target.password
    if (!isWebUrl || !siteHosts.has(bareHostOf(url))) return endAt('elsewhere', url)

    request = redirectRequest(request, status, target)
    if (sent.has(identify(request))) return endAt('loop', url)
    if (hops.length > MAX_REDIRECTS) return endAt('too-many', url)
    sent.add(identify(request))
    hops.push(await explain(app, request))
  }
}

/** The method with which a client follows a redirect, as the Fetch standard has it. */
export function methodAfter(status: number, method: string): string {
  const becomesGet = status === 303 ? method !== 'HEAD' : status < 303 && method === 'POST'
  return becomesGet ? 'GET' : method
}

function redirectRequest(previous: Request, status: number, target: URL): Request {
  const method = methodAfter(status, previous.method)
  const headers = new Headers(previous.headers)
  if (method !== previous.method) for (const name of BODY_HEADERS) headers.delete(name)
  if (target.host !== new URL(previous.url).host)
    for (const name of HOST_HEADERS) headers.delete(name)
  return new Request(withoutFragment(target.href), { method, headers })
}

/** A POST that comes back as a GET to the same URL is no loop, and nor is a request that lost a header. */
const identify = ({ method, url, headers }: Request): string =>
  JSON.stringify([method, withoutFragment(url), [...headers]])

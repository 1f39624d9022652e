// Follows the redirects of one old URL as a browser would, and gives a verdict on where they end.
import { isRedirectCode } from '../../http/redirect.ts'
import { canonicalPath } from '../../url/path.ts'
import { parseUrl, withoutFragment } from '../../url/url.ts'
import type { Reply, Requester } from './requesters.ts'

/**
 * The verdicts that make `verify` fail, in the order of the report. result.ts explains each one.
 */
export const FAULTS = ['lost', 'failing', 'looping', 'misplaced', 'long-chain'] as const

export type Fault = (typeof FAULTS)[number]

export type Verdict =
  | Fault
  // The URL ends at a page.
  | 'arrived'
  // It ends in the 404 or 410 that the list expects.
  | 'gone'
  // It ends in a 401 or 403.
  | 'guarded'
  // It would be passed to an upstream or a function, which was not called.
  | 'proxied'
  // It redirects to another site, which was not requested.
  | 'elsewhere'
  // It gets the page that the site sends for any path, such as a single-page app's shell.
  | 'fallback'
  // It ends at one of Vercel's functions, or in a 404 on a site with pages that we cannot see.
  | 'unknown'

/** A list entry with its URLs parsed. */
export interface OldUrl {
  url: URL
  /** Where the redirects should end, if the list says so. */
  expected: URL | undefined
  /** Whether `expected` is only where a crawler was once sent. That page may have moved since. */
  isExpectedFromCrawl?: boolean | undefined
  /** 404 or 410, if the list says that the page was removed on purpose. */
  goneStatus: number | undefined
}

/** One URL of a redirect chain. */
export interface Hop {
  url: string
  /** The status, or 0 if the URL was not requested or there was no response. */
  status: number
}

export interface Outcome {
  verdict: Verdict
  /** The redirect chain, starting with the old URL. */
  hops: Hop[]
  note?: string
}

/** The outcome of a chain, before it is compared with what the list expects. */
interface Chain extends Outcome {
  finalUrl: URL
}

/** Browsers give up after about this many redirects. */
const MAX_REDIRECTS = 20

/** Matches a path that ends like a file's name: `/a.pdf` and `/a.7z`, but not `/v1.2`. */
const FILE_EXTENSION = /\.(?:\d?[a-z][a-z\d]{0,4}|webmanifest)$/i

/** Follows an old URL and judges it. More than `maxHops` redirects make a `long-chain`. */
export async function followRedirects(
  requester: Requester,
  { url: listed, expected, isExpectedFromCrawl, goneStatus }: OldUrl,
  maxHops: number,
): Promise<Outcome> {
  const { verdict, hops, note, finalUrl } = await requestChain(requester, listed)
  if (verdict === 'looping') return { verdict, hops, note }
  if (goneStatus && hops.at(-1)?.status === goneStatus) return { verdict: 'gone', hops }
  if (verdict === 'lost' || verdict === 'failing') return { verdict, hops, note }
  if (expected && !isExpectedPage(finalUrl, toTestedUrl(expected, listed, requester))) {
    const expectedChain = isExpectedFromCrawl && (await requestChain(requester, expected))
    const hasMovedToo = expectedChain && isExpectedPage(finalUrl, expectedChain.finalUrl)
    if (!hasMovedToo) return { verdict: 'misplaced', hops, note }
  }
  const redirectCount = hops.length - 1
  return { verdict: redirectCount > maxHops ? 'long-chain' : verdict, hops, note }
}

/** Requests a URL and each redirect target, until the chain ends, leaves the site or loops. */
async function requestChain(requester: Requester, listed: URL): Promise<Chain> {
  const hops: Hop[] = []
  let url = requester.toRequestUrl(listed)
  while (true) {
    const reply = await requester.request(url)
    hops.push({ url: url.href, status: reply.status })
    if (!isRedirectCode(reply.status) || reply.location === undefined) {
      return { ...judgeReply(reply, url, requester), hops, finalUrl: url }
    }
    const target = parseUrl(escapeNonAscii(reply.location), url.href)
    if (!target) {
      const note = `the Location ${reply.location} is no URL`
      return { verdict: 'failing', hops, note, finalUrl: url }
    }
    // Browsers keep the fragment across a redirect, unless the target has its own.
    target.hash ||= url.hash
    const canRequest = /^https?:$/.test(target.protocol) && !target.username
    const next = canRequest ? requester.toRedirectUrl(target, listed) : undefined
    if (!next) {
      hops.push({ url: target.href, status: 0 })
      return { verdict: 'elsewhere', hops, finalUrl: target }
    }
    const isRepeated = hops.some((hop) => withoutFragment(hop.url) === withoutFragment(next.href))
    if (isRepeated || hops.length > MAX_REDIRECTS) {
      // The target was moved to the tested server. That would hide what the redirect changes.
      if (
        target.origin !== next.origin &&
        withoutFragment(next.href) === withoutFragment(url.href)
      ) {
        hops.push({ url: target.href, status: 0 })
        const note = `the server redirects to the same path on ${target.origin}, so the page cannot be tested at ${url.origin}. If preroute serves an Apache or nginx site on localhost, set "host" in preroute.json`
        return { verdict: 'looping', hops, note, finalUrl: target }
      }
      hops.push({ url: next.href, status: 0 })
      const note = isRepeated ? 'and round again' : `over ${MAX_REDIRECTS} redirects`
      return { verdict: 'looping', hops, note, finalUrl: next }
    }
    url = next
  }
}

/** Judges the last response of a chain, which `url` gave. */
function judgeReply(reply: Reply, url: URL, requester: Requester): Omit<Outcome, 'hops'> {
  const { status, note } = reply
  if (reply.isFunction) return { verdict: 'unknown', note: `a function at ${note} responds` }
  if (reply.lacksUpstream)
    return { verdict: 'unknown', note: 'PHP, or a server that is not in "upstreams", responds' }
  if (reply.isProxied) return { verdict: 'proxied', note }
  if (reply.isInconclusive) return { verdict: 'unknown' }
  if (!reply.isFallback) return { verdict: judgeStatus(status, requester), note }
  // An app's script can show a page for `/settings`, but cannot stand in for `/report.pdf`.
  if (!FILE_EXTENSION.test(url.pathname)) return { verdict: 'fallback' }
  if (requester.hasUnknownPages) return { verdict: 'unknown' }
  return { verdict: 'lost', note: 'the file is missing, and the fallback page is sent instead' }
}

/** A 429 says nothing about the page, so it is not `lost`. */
function judgeStatus(status: number, { hasUnknownPages }: Requester): Verdict {
  if (status >= 200 && status < 300) return 'arrived'
  if (status === 401 || status === 403) return 'guarded'
  if (status === 404 && hasUnknownPages) return 'unknown'
  return status >= 400 && status < 500 && status !== 429 ? 'lost' : 'failing'
}

/** Maps an expected URL as the requests were mapped, for example to the `--origin` server. */
function toTestedUrl(expected: URL, listed: URL, requester: Requester): URL {
  if (expected.host === listed.host) return requester.toRequestUrl(expected)
  return requester.toRedirectUrl(expected, listed) ?? expected
}

/**
 * Whether a chain ended at the expected page. An extra query or fragment is fine, since redirects
 * may pass on those of the request: `/about?ref=x` matches an expected `/about`, but not the
 * reverse.
 */
function isExpectedPage(actual: URL, expected: URL): boolean {
  const isSameHost = actual.host.replace(/^www\./, '') === expected.host.replace(/^www\./, '')
  const hasQuery = [...expected.searchParams].every(([key, value]) =>
    actual.searchParams.getAll(key).includes(value),
  )
  const hasFragment = expected.hash === '' || expected.hash === actual.hash
  return isSameHost && pageOf(actual) === pageOf(expected) && hasQuery && hasFragment
}

/** Reduces `/about/`, `/about.html` and `/about/index.html` to `/about`: all are the same page. */
export const pageOf = ({ pathname }: Pick<URL, 'pathname'>): string =>
  (canonicalPath(pathname) ?? pathname).replace(/(?:\/index)?\.html$|\/$/, '')

/**
 * Percent-encodes the non-ASCII bytes of a Location header. Some servers send raw UTF-8, and a
 * header is read as one character for each byte, so `/é` arrives as `/Ã©`. This makes it `/%C3%A9`.
 */
const escapeNonAscii = (header: string): string =>
  header.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`)

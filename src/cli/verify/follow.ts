// Follows one old URL as a browser would, and judges where it ends.
import { isRedirectCode } from '../../http/redirect.ts'
import { parseUrl } from '../../url/parse.ts'
import { canonicalPath } from '../../url/path.ts'
import type { Asker, Reply } from './askers.ts'

export const FAULTS = ['lost', 'failing', 'looping', 'misplaced', 'long-chain'] as const

export type Fault = (typeof FAULTS)[number]

/** The last five are no fault, but no page was seen. */
export type Verdict = Fault | 'arrived' | 'gone' | 'guarded' | 'proxied' | 'elsewhere' | 'unknown'

export interface Hop {
  url: string
  /** 0 if it was not asked or did not answer. */
  status: number
}

export interface Outcome {
  verdict: Verdict
  /** The old URL first. */
  hops: Hop[]
  note?: string
}

export interface Old {
  url: URL
  expected: URL | undefined
  /** The status with which it is meant to be gone. */
  goneAs: number | undefined
}

// Browsers give up after about as many.
const MAX_REDIRECTS = 20

export async function follow(
  asker: Asker,
  { url: listed, expected, goneAs }: Old,
  maxHops: number,
): Promise<Outcome> {
  const hops: Hop[] = []
  const onSite = (url: URL): URL =>
    url.host === listed.host ? asker.place(url) : (asker.follow(url, listed) ?? url)
  const judged = (verdict: Verdict, end: URL, note?: string): Outcome => {
    if (goneAs && hops.at(-1)?.status === goneAs) return { verdict: 'gone', hops }
    if (verdict === 'lost' || verdict === 'failing') return { verdict, hops, note }
    if (expected && !isAt(end, onSite(expected))) return { verdict: 'misplaced', hops, note }
    return { verdict: hops.length - 1 > maxHops ? 'long-chain' : verdict, hops, note }
  }

  for (let url = asker.place(listed); ; ) {
    const reply = await asker.ask(url)
    hops.push({ url: url.href, status: reply.status })
    if (!isRedirectCode(reply.status) || reply.location === undefined) {
      return judged(verdictOn(reply, asker), url, reply.note)
    }
    const target = parseUrl(withBytesEscaped(reply.location), url.href)
    if (!target) return judged('failing', url, `the Location ${reply.location} is no URL`)
    // Browsers keep the fragment, unless the next address has its own.
    target.hash ||= url.hash
    const next =
      /^https?:$/.test(target.protocol) && !target.username
        ? asker.follow(target, listed)
        : undefined
    const isRepeated = next && hops.some((hop) => hop.url.split('#')[0] === next.href.split('#')[0])
    if (next && !isRepeated && hops.length <= MAX_REDIRECTS) {
      url = next
      continue
    }
    hops.push({ url: (next ?? target).href, status: 0 })
    if (!next) return judged('elsewhere', target)
    return {
      verdict: 'looping',
      hops,
      note: isRepeated ? 'and round again' : `over ${MAX_REDIRECTS} redirects`,
    }
  }
}

/** A header has one character for each byte, and some servers send UTF-8 as it is. */
const withBytesEscaped = (header: string): string =>
  header.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`)

function verdictOn({ status, isHandedOn }: Reply, { lacksPages }: Asker): Verdict {
  if (isHandedOn) return 'proxied'
  if (status >= 200 && status < 300) return 'arrived'
  if (status === 401 || status === 403) return 'guarded'
  if (status === 404 && lacksPages) return 'unknown'
  return status >= 400 && status < 500 && status !== 429 ? 'lost' : 'failing'
}

/** The spellings of one page, which a server redirects between. */
const pageOf = ({ pathname }: URL): string =>
  (canonicalPath(pathname) ?? pathname).replace(/(?:\/index)?\.html$|\/$/, '')

/** A query or a fragment counts only if it is expected, since the request's own may be passed on. */
function isAt(end: URL, expected: URL): boolean {
  const hasQuery = [...expected.searchParams].every(([key, value]) =>
    end.searchParams.getAll(key).includes(value),
  )
  const isOnHost = end.host.replace(/^www\./, '') === expected.host.replace(/^www\./, '')
  return (
    isOnHost &&
    pageOf(end) === pageOf(expected) &&
    hasQuery &&
    ['', end.hash].includes(expected.hash)
  )
}

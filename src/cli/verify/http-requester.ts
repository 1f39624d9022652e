// Requests a URL over HTTP, from the server that is given with `--origin`.
import { createHash } from 'node:crypto'
import { parseUrl } from '../../url/url.ts'
import { describeError, fail } from '../errors.ts'
import { createFallbackProbe, isHtmlPage, type PageId } from './fallback-probe.ts'
import {
  ACCEPT,
  hostWithoutWww,
  parseHosts,
  type Reply,
  type Requester,
  toReply,
} from './requesters.ts'

/** Without this limit, a server that is down would cost a full timeout for every URL. */
const MAX_FAILURES_IN_A_ROW = 20

/** Two pages count as the same if this many bytes at their start are. */
const MAX_COMPARED_BYTES = 1024 * 1024

interface HttpOptions {
  /** The `--host` values. A redirect to one of these hosts is requested from the origin instead. */
  hostNames: string[]
  concurrency: number
  timeoutMs: number
  /** Adds a note to the result. */
  onNote(note: string): void
}

/** Creates a requester that sends every request to the `--origin` server, and never to another. */
export function createHttpRequester(
  originFlag: string,
  { hostNames, concurrency, timeoutMs, onNote }: HttpOptions,
): Requester {
  const origin = parseOrigin(originFlag)
  const siteHosts = parseHosts(hostNames).map(hostWithoutWww)
  // The path is appended as text, because resolving `//a/b` would make `a` the host.
  const moveToOrigin = (url: URL): URL => new URL(origin + url.pathname + url.search + url.hash)
  function send(url: URL): Promise<Response> {
    const headers = { accept: ACCEPT, 'user-agent': 'preroute-verify' }
    return fetch(url, { redirect: 'manual', signal: AbortSignal.timeout(timeoutMs), headers })
  }
  // A probe that fails shows no fallback, and must not count against the URL that caused it.
  const identifyUrl = (url: URL): Promise<PageId> =>
    send(url)
      .then(identifyPage)
      .catch(() => undefined)
  let isFallbackChanging = false
  const probeForFallback = createFallbackProbe(async (url, folder) => {
    const page = await identifyUrl(url)
    if (!page || folder !== '/') return page
    // A fallback page with a nonce, or with the path in it, cannot be told from a real page.
    const otherPage = await identifyUrl(new URL(url.pathname.replace(/\/?$/, '-2$&'), url))
    if (otherPage && otherPage !== page && !isFallbackChanging) {
      isFallbackChanging = true
      onNote(
        `${origin} sends status 200 and a different page for each made-up path, so its pages cannot be judged. Have it send 404 for a missing page`,
      )
    }
    return page
  })
  let failuresInARow = 0
  return {
    origin,
    concurrency,
    hasUnknownPages: false,
    toRequestUrl: moveToOrigin,
    toRedirectUrl(target) {
      const isOnSite = target.origin === origin || siteHosts.includes(hostWithoutWww(target))
      return isOnSite ? moveToOrigin(target) : undefined
    },
    async request(url): Promise<Reply> {
      try {
        const response = await send(url)
        const isPage = isHtmlPage(response)
        const isFallback = isPage && (await probeForFallback(url, () => identifyPage(response)))
        const isInconclusive = isPage && isFallbackChanging && url.pathname !== '/'
        failuresInARow = 0
        return { ...toReply(response), isFallback, isInconclusive }
      } catch (error) {
        const note = describeFetchError(error, timeoutMs)
        failuresInARow++
        if (failuresInARow >= MAX_FAILURES_IN_A_ROW) fail(`${origin} does not respond: ${note}`)
        return { status: 0, note }
      }
    },
  }
}

function parseOrigin(text: string): string {
  const url = parseUrl(text)
  if (!url || !/^https?:$/.test(url.protocol) || url.href !== `${url.origin}/`) {
    // The value is not quoted, because it may contain a password.
    fail(
      '--origin: give a scheme and a host, with no path or password, like https://staging.example.com',
    )
  }
  return url.origin
}

/** Identifies an HTML page by a hash of its body. */
async function identifyPage(response: Response): Promise<PageId> {
  const reader = response.body?.getReader()
  if (!reader) return undefined
  try {
    if (!isHtmlPage(response)) return undefined
    const hash = createHash('sha256')
    for (let remaining = MAX_COMPARED_BYTES; remaining > 0; ) {
      const { done, value } = await reader.read()
      if (done) break
      hash.update(value.subarray(0, remaining))
      remaining -= value.length
    }
    return hash.digest('hex')
  } finally {
    reader.cancel().catch(() => {})
  }
}

function describeFetchError(error: unknown, timeoutMs: number): string {
  // Node's `fetch` says only "fetch failed", and has the real reason in `cause`.
  const { name, cause = error } = Object(error)
  if (name === 'TimeoutError') return `no answer in ${timeoutMs} ms`
  return describeError(cause) || 'no connection'
}

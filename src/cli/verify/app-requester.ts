// Requests a URL by calling the site's app in this process.
import { fallbackRequests } from '../../files/request-marks.ts'
import type { Answer } from '../../http/maybe-promise.ts'
import { takeLastLog, takeUpstream } from '../offline.ts'
import { platformUrlPrefixes } from '../site/layout/functions.ts'
import type { Site } from '../site/types.ts'
import { isWebServer } from '../site/web-server/detect.ts'
import { createFallbackProbe, isHtmlPage, type PageId } from './fallback-probe.ts'
import { pageOf } from './follow.ts'
import { recordPaths } from './path-recorder.ts'
import {
  ACCEPT,
  hostWithoutWww,
  parseHosts,
  type Reply,
  type Requester,
  toReply,
} from './requesters.ts'

/** The origin when no host is known. The `.invalid` domain is reserved, so no rule will name it. */
const PLACEHOLDER_ORIGIN = 'https://your-site.invalid'
const HANDLER_TIMEOUT_MS = 5000
const VERCEL_FUNCTIONS = '/api'

/** Creates a requester that calls the site's app directly. `hostNames` are the `--host` values. */
export function createAppRequester(site: Site, hostNames: string[]): Requester {
  const { app, layout } = site
  const hosts = parseHosts(site.host ? [...hostNames, site.host] : hostNames)
  const siteHosts = hosts.map(hostWithoutWww)
  const hasFunctions =
    layout !== undefined && platformUrlPrefixes(layout).includes(VERCEL_FUNCTIONS)
  const takePaths = recordPaths(app.table, hasFunctions)

  async function send(url: URL): Promise<{ reply: Reply; rewrittenPage?: PageId }> {
    const request = new Request(url, { headers: { accept: ACCEPT } })
    const response = await withTimeout(app.fetch(request))
    const upstream = takeUpstream()
    const lastLog = takeLastLog()
    const { routed, visited } = takePaths()
    if (!response) return { reply: { status: 0, note: `no answer in ${HANDLER_TIMEOUT_MS} ms` } }
    const reply = toReply(response)
    if (reply.location) return { reply }

    // Vercel stops at a function. Here none exists, so a later rewrite may have caught the request.
    const functionPath = visited.find((path) => `${path}/`.startsWith(`${VERCEL_FUNCTIONS}/`))
    const isMarked = fallbackRequests.has(request)
    if (functionPath && routed && (upstream || isMarked)) {
      return { reply: { status: 200, note: functionPath, isFunction: true } }
    }
    if (upstream) return { reply: { status: 200, note: upstream, isProxied: true } }
    // Nothing is sent from here, so a 502 means that the config has nowhere to send the request.
    if (reply.status === 502 && isWebServer(layout?.platform))
      return { reply: { ...reply, lacksUpstream: true } }
    // What the app logged last usually says why it failed.
    if (reply.status >= 500) return { reply: { ...reply, note: lastLog } }
    if (reply.status !== 200) return { reply }

    const routedPath = routed?.split('?', 1)[0] ?? url.pathname
    const isRewritten =
      routedPath !== url.pathname && pageOf({ pathname: routedPath }) !== pageOf(url)
    // A catch-all rule may also match the page's own address, as `/*` matches `/`.
    if (isMarked) reply.isFallback = isRewritten || routedPath === url.pathname
    const isFile = isRewritten && /(?:\.html?|\/)$/.test(routedPath) && isHtmlPage(response)
    return { reply, rewrittenPage: isFile && !isMarked ? routed : undefined }
  }

  // Caddy's `try_files` and rewrites in code leave no mark on the request, so they need a probe.
  const isFallback = createFallbackProbe(async (url) => (await send(url)).rewrittenPage)
  return {
    origin: hosts[0]?.origin ?? PLACEHOLDER_ORIGIN,
    // The upstream, the log and the paths are shared state, which must belong to the current request.
    concurrency: 1,
    hasUnknownPages: layout !== undefined && (!layout.published || layout.serverCode !== undefined),
    toRequestUrl: (listed) => listed,
    toRedirectUrl(target, listed) {
      const host = hostWithoutWww(target)
      return host === hostWithoutWww(listed) || siteHosts.includes(host) ? target : undefined
    },
    async request(url): Promise<Reply> {
      const { reply, rewrittenPage } = await send(url)
      if (rewrittenPage) reply.isFallback = await isFallback(url, () => rewrittenPage)
      return reply
    },
  }
}

/** Waits for the app's response. Resolves to undefined if a handler takes too long. */
async function withTimeout(response: Answer): Promise<Response | undefined> {
  if (response instanceof Response) return response
  let cancelTimer = (): void => {}
  const timeout = new Promise<undefined>((resolve) => {
    const timer = setTimeout(resolve, HANDLER_TIMEOUT_MS)
    cancelTimer = () => clearTimeout(timer)
  })
  return Promise.race([response, timeout]).finally(cancelTimer)
}

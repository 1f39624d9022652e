// The last phase of a pass, which produces the response: from an upstream, from PHP, from one of the
// app's routes, or from a file.
import { HttpError } from '../../../http/http-error.ts'
import { type Task, wait } from '../../../http/task.ts'
import type { PassResult } from '../../../rules/passes/index.ts'
import { traceEvent } from '../../../rules/passes/trace.ts'
import { bytesToText } from '../../../url/bytes.ts'
import { forward, sentTarget, type Upstream } from '../../upstreams/index.ts'
import { handOver } from '../../web-server/hand-over.ts'
import { isPhpFile, isServerFile } from '../../web-server/site-files.ts'
import { settingOf } from '../config/section.ts'
import { errorDocumentFor } from '../modules/error-document.ts'
import { copyRequestEdits } from '../modules/headers.ts'
import { scriptUpstreamOf } from '../modules/mime.ts'
import { sendToProxy } from '../modules/proxy-send.ts'
import { pathBelow } from './paths.ts'
import type { ApacheRequest, Status } from './request.ts'
import { finishResponse } from './response.ts'
import { startOver } from './restart.ts'

const FILE_METHODS = ['GET', 'HEAD', 'POST']
const ALLOW = { allow: 'GET, HEAD, POST, OPTIONS' }

export function* runHandler(r: ApacheRequest): Task<PassResult | Status> {
  if (r.rewrittenTo !== undefined) {
    return startOver(r, r.query === undefined ? r.rewrittenTo : `${r.rewrittenTo}?${r.query}`)
  }
  const { proxy } = r
  if (proxy?.upstream.isFastCgi) return yield* runScript(r, proxy.upstream)
  if (proxy) return yield* askUpstream(r, () => sendToProxy(r, proxy))
  if (r.entry === 'route') return yield* sendFromApp(r)

  if (r.entry === 'folder') {
    traceEvent(r, () => 'The folder has no index file')
    return { status: r.method === 'GET' || r.method === 'HEAD' ? 403 : 404 }
  }
  const script = scriptUpstreamOf(r)
  // A site need not publish its scripts, so a missing one goes to its upstream too.
  if (script && (r.entry === 'file' || script.destination)) return yield* runScript(r, script)
  if (r.entry === 'missing' || (r.pathInfo && !settingOf(r, 'acceptsPathInfo'))) {
    return yield* handleMissing(r)
  }
  if (isPhpFile(r.filename)) return { status: 403 }
  if (FILE_METHODS.includes(r.method)) return yield* sendFromApp(r)
  if (r.method !== 'OPTIONS') return { status: 405, headers: ALLOW }
  return finishResponse(r, new Response(null, { headers: ALLOW }), 'handler')
}

function* sendFromApp(r: ApacheRequest): Task<Response> {
  const isRoute = r.entry === 'route'
  const path = pathBelow(isRoute ? r.documentRoot : r.site.root, r.filename) as string
  traceEvent(r, () => `${bytesToText(path)} is ${isRoute ? 'a route of the app' : 'a file'}`)
  const target = { path, errorStatus: r.failure?.status.status, isFallback: isFallback(r) }
  // Handing over would encode the `%` of a `%2F` that the client sent in a param.
  const isUnchanged = isRoute && r.hasEncodedSlash && r.restarts === 0 && path === r.uri
  const response = yield* wait(isUnchanged ? r.next() : handOver(r, r.next, target))
  return finishResponse(r, response, isRoute ? 'handler' : 'file')
}

const isFallback = (r: ApacheRequest): boolean => r.standsIn === 'fallback'

/** Without an error document, the app gives its own response for a path that has nothing. */
function* handleMissing(r: ApacheRequest): Task<Response | Status> {
  const path = pathBelow(r.site.root, r.filename + r.pathInfo)
  traceEvent(r, () => `No file is at ${bytesToText(path ?? r.filename)}`)
  if (r.failure || !path || errorDocumentFor(r, 404)) return { status: 404, isMissingFile: true }
  if (isPhpFile(path) || isServerFile(path) || /[^ -~\x80-\xff]|\\/.test(path))
    return { status: 404 }
  const response = yield* wait(handOver(r, r.next, { path }))
  return finishResponse(r, response, response.ok ? 'handler' : 'built-in')
}

function* runScript(r: ApacheRequest, upstream: Upstream): Task<Response | Status> {
  // The upstream gets the client's URL. As the page for a refusal, it would serve what was refused.
  if (r.failure && !r.failure.first.status.isMissingFile) return { status: 500 }
  traceEvent(r, () => `${bytesToText(r.filename)} is a script, so it goes to upstreams.php`)
  const options = {
    target: sentTarget(r.c),
    editRequest: (headers: Headers) => copyRequestEdits(r, headers),
    timeout: settingOf(r, 'proxyTimeout') ?? r.site.proxyTimeout,
  }
  return yield* askUpstream(r, () => forward(r.c, upstream, options))
}

/** An upstream that cannot be reached gives a Status, so that an error document can stand in. */
function* askUpstream(
  r: ApacheRequest,
  send: () => Response | Promise<Response>,
): Task<Response | Status> {
  let response: Response
  try {
    response = yield* wait(send())
  } catch (error) {
    const isUnreachable = error instanceof HttpError && error.status >= 502
    if (isUnreachable && errorDocumentFor(r, error.status)) return { status: error.status }
    throw error
  }
  if (response.status < 400 || !settingOf(r, 'overridesProxyErrors')) {
    return finishResponse(r, response, 'handler')
  }
  response.body?.cancel().catch(() => {})
  return { status: response.status }
}

// Passes a request to a handler from `upstreams`, as if the handler were a server of its own.
import { invalid } from '../../config/checks.ts'
import { sendUpstream, type UpstreamRequest } from '../../handlers/proxy/send.ts'
import { mayBeUpgraded } from '../../http/upgrade.ts'
import type { LayerContext } from '../../router/layer.ts'
import type { Handler } from '../../router/types.ts'
import { upgradableOriginals } from '../../runtime/closed-request.ts'

type ContextClass = new (
  router: LayerContext['router'],
  request: Request,
  env: unknown,
  executionCtx: LayerContext['executionCtx'],
) => LayerContext

/** Calls the handler with a new Request, under the same deadline as an origin. */
export async function sendToHandler(
  c: LayerContext,
  handler: Handler,
  upstreamRequest: UpstreamRequest,
): Promise<Response> {
  let failure: { error: unknown } | undefined
  async function fetch(request: Request): Promise<Response> {
    try {
      const response = await handler(contextFor(request, c))
      if (response instanceof Response) return response
      return invalid('result of a handler in upstreams', typeof response, 'return a Response')
    } catch (error) {
      if (!request.signal.aborted) failure = { error }
      throw error
    }
  }
  try {
    return await sendUpstream(c, { ...upstreamRequest, binding: { fetch } })
  } catch (gatewayError) {
    // What the handler throws is the app's own error, which a 502 would hide from `onError`.
    throw failure ? failure.error : gatewayError
  }
}

/** Makes a second context of the router's own class, so that built-in handlers work with it too. */
function contextFor(request: Request, outer: LayerContext): LayerContext {
  if (mayBeUpgraded(outer.request, outer.env)) {
    // On Deno and Bun, the handler accepts the client's own connection.
    request.headers.set('upgrade', 'websocket')
    upgradableOriginals.set(request, upgradableOriginals.get(outer.request) ?? outer.request)
  }
  // `Connection` was dropped as hop-by-hop, but `websocket()` requires it of a handshake.
  if (request.headers.has('upgrade')) request.headers.set('connection', 'upgrade')
  const Context = outer.constructor as ContextClass
  const c = new Context(outer.router, request, outer.env, outer.executionCtx)
  c.clientIp = outer.clientIp
  Object.assign(c.state, outer.state)
  return c
}

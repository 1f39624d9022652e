// Deno and Bun close a request once it has been responded to or upgraded. Bun then forgets its
// headers and its peer, and Deno throws when asked for them. These functions work around that, for
// code that still uses the request afterwards.
import { isDeno } from './platform.ts'
import { connectionOf, isNativeServer } from './server.ts'

/** Makes the request's headers and `clientSignal` work after the request has been closed. */
export function keepReadable(request: Request, env: unknown, mayUpgrade: boolean): void {
  // An own `headers` property is the copy that an earlier call made.
  if (!isNativeServer(env) || Object.hasOwn(request, 'headers')) return
  // Both runtimes keep headers that have been read once, except that Deno loses them in an upgrade.
  const headers = loadHeaders(request)
  if (!headers || (mayUpgrade && isDeno())) {
    Object.defineProperty(request, 'headers', { value: new Headers(headers), configurable: true })
  }
  // `clientSignal` needs `completed`, so Deno's getter for it is read while the request is open.
  connectionOf(env).completed?.catch(() => {})
}

/** Makes the runtime load the headers. It returns undefined if Deno has closed the request first. */
function loadHeaders(request: Request): Headers | undefined {
  try {
    request.headers.has('host')
    return request.headers
  } catch {
    return undefined
  }
}

/** Whether the runtime has closed the request. This can be detected on Deno only. */
export function isClosed(request: Request): boolean {
  try {
    // The getter throws for a closed request.
    if (isDeno()) void request.body
    return false
  } catch {
    return true
  }
}

/**
 * Returns a signal that aborts only if the client disconnects. Deno's `request.signal` also aborts
 * after a successful response, which would cancel work that is meant to go on.
 */
export function clientSignal({ signal }: Request, env: unknown): AbortSignal {
  const completed = connectionOf(env).completed
  if (!completed) return signal
  const controller = new AbortController()
  const abort = (): void => controller.abort(signal.reason)

  function onAbort(): void {
    // After a successful response, Deno resolves `completed` before it aborts, so `completed` wins
    // this race. If it is still pending or has rejected, the client has gone.
    Promise.race([completed, 'pending']).then((winner) => {
      if (winner === 'pending') abort()
    }, abort)
  }

  completed.catch(() => {})
  if (signal.aborted) onAbort()
  else signal.addEventListener('abort', onAbort)
  return controller.signal
}

/**
 * Bun sends its handshake as soon as a request is upgraded. So the upgrade waits here until all
 * middleware has added its headers. Each function takes the app's final response.
 */
export const pendingUpgrades: WeakMap<Request, (response: Response) => Response> = new WeakMap()

/** Deno and Bun can upgrade only their own Request. This finds it for a copy that a handler was given. */
export const upgradableOriginals: WeakMap<Request, Request> = /* @__PURE__ */ new WeakMap()

/**
 * Returns the response to send for a request that may have been upgraded. Deno's whole server stops
 * if an upgraded request gets a status other than 101, as it would when a middleware throws after
 * the upgrade. A bare 101 is not a valid handshake, so the client still sees a failure.
 */
export function responseAfterUpgrade(
  request: Request,
  response: Response,
  isFinal?: boolean,
): Response {
  const upgrade = isFinal && pendingUpgrades.get(request)
  if (upgrade) return upgrade(response)
  if (response.status !== 101 && isClosed(request)) return new Response(null, { status: 101 })
  return response
}

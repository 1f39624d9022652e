// Deno and Bun close a request once it is answered or upgraded. Bun then forgets its headers and
// its peer, and Deno throws when asked for them.
import { isDeno } from './platform.ts'
import { hasOwnServer } from './server.ts'

/** Makes the request's headers outlive it, and what `clientSignal` needs. */
export function keepReadable(request: Request, env: unknown, mayUpgrade: boolean): void {
  if (!hasOwnServer(env) || Object.hasOwn(request, 'headers')) return
  // Both keep headers that have been asked for, but Deno not past an upgrade.
  const headers = headersOf(request)
  if (!headers || (mayUpgrade && isDeno())) {
    Object.defineProperty(request, 'headers', { value: new Headers(headers), configurable: true })
  }
  env.completed?.catch(() => {})
}

/** Undefined if Deno has closed the request before anybody asked. */
function headersOf(request: Request): Headers | undefined {
  try {
    request.headers.has('host')
    return request.headers
  } catch {
    return undefined
  }
}

/** Only Deno says so. */
export function isClosed(request: Request): boolean {
  try {
    if (isDeno()) request.body
    return false
  } catch {
    return true
  }
}

/** Aborts when the client leaves. Deno's own signal also does when the answer has been sent. */
export function clientSignal({ signal }: Request, env: unknown): AbortSignal {
  const completed = hasOwnServer(env) && env.completed
  if (!completed) return signal
  const client = new AbortController()
  // Deno settles `completed` before it aborts, so the race goes to the first of the two.
  const onAbort = (): unknown =>
    Promise.race([completed, 'left']).then(
      (how) => how === 'left' && client.abort(signal.reason),
      () => client.abort(signal.reason),
    )
  completed.catch(() => {})
  if (signal.aborted) onAbort()
  else signal.addEventListener('abort', onAbort)
  return client.signal
}

/**
 * Deno stops serving altogether if an upgraded request gets any other status, as it would when a
 * middleware throws afterwards. A bare 101 is no handshake, so the client still sees a failure.
 */
export const answerAfterUpgrade = (request: Request, response: Response): Response =>
  response.status !== 101 && isClosed(request) ? new Response(null, { status: 101 }) : response

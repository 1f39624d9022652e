import { HttpError } from '../../http/http-error.ts'
import type { Context } from '../../router/types.ts'
import { clientSignal } from '../../runtime/closed-request.ts'
import { IDLE_SECONDS, setIdleTimeout } from '../../runtime/server.ts'

/**
 * Calls the upstream and waits at most `timeout` milliseconds for it. `callUpstream` receives a
 * signal that aborts at the deadline, or when the client disconnects.
 *
 * A failure is thrown as an HttpError: 504 after the deadline, 499 (nginx's status for logs) if the
 * client disconnected, and otherwise 502.
 */
export async function withDeadline<Result>(
  { request, env }: Context,
  timeout: number,
  callUpstream: (signal: AbortSignal) => Result | Promise<Result>,
): Promise<Result> {
  const clientLeft = clientSignal(request, env)
  // Bun closes an idle connection, so its idle timeout has to outlast the deadline.
  setIdleTimeout(request, env, Math.ceil(timeout / 1000) + IDLE_SECONDS.usual)

  const deadline = new AbortController()
  let timer: ReturnType<typeof setTimeout> | undefined
  // Aborting is not enough, because a service binding may ignore the signal.
  const timedOut = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      deadline.abort()
      reject()
    }, timeout)
  })
  try {
    const signal = AbortSignal.any([clientLeft, deadline.signal])
    const result = await Promise.race([callUpstream(signal), timedOut])
    // The response body may be an event stream with long pauses.
    setIdleTimeout(request, env, IDLE_SECONDS.most)
    return result
  } catch (cause) {
    setIdleTimeout(request, env, IDLE_SECONDS.usual)
    if (deadline.signal.aborted) {
      const tooSlow = new Error(`The upstream sent no response within ${timeout} ms`)
      throw new HttpError(504, 'Gateway Timeout', { cause: tooSlow })
    }
    if (clientLeft.aborted) throw new HttpError(499, 'Client Closed Request', { cause })
    throw new HttpError(502, 'Bad Gateway', { cause })
  } finally {
    clearTimeout(timer)
  }
}

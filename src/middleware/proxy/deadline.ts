import { HttpError } from '../../http/http-error.ts'

/**
 * Waits for an upstream, and turns its failures into a gateway's errors. The signal that `ask` gets
 * aborts at the deadline or when the client leaves.
 */
export async function withDeadline<Result>(
  timeout: number,
  client: AbortSignal,
  ask: (signal: AbortSignal) => Result | Promise<Result>,
): Promise<Result> {
  const deadline = new AbortController()
  let timer: ReturnType<typeof setTimeout> | undefined
  // A race, because a binding need not heed the signal.
  const timedOut = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(deadline.abort()), timeout)
  })
  try {
    return await Promise.race([ask(AbortSignal.any([client, deadline.signal])), timedOut])
  } catch (cause) {
    if (deadline.signal.aborted) throw new HttpError(504, 'Gateway Timeout')
    if (client.aborted) throw new HttpError(499, 'Client Closed Request', { cause })
    throw new HttpError(502, 'Bad Gateway', { cause })
  } finally {
    clearTimeout(timer)
  }
}

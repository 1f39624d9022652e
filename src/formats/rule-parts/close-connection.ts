// Closes the connection without a response. A Fetch handler has no access to the connection, but
// every runtime closes it when the body of a response fails.
import { isBunBefore15 } from '../../runtime/platform.ts'

/** nginx logs this status for a connection that it closes. Deno sends it before the body fails. */
export const NO_RESPONSE = 444

/** `reason` is the message of the error, which a runtime may log. */
export function closeConnection(reason: string): Response {
  // Bun before 1.5 would end the whole process, and not only the connection.
  if (isBunBefore15()) {
    return new Response(null, { status: NO_RESPONSE, headers: { connection: 'close' } })
  }
  const failingBody = new ReadableStream(
    { pull: (controller) => controller.error(new Error(reason)) },
    // The stream fails only once the runtime reads it, so middleware gets an ordinary Response.
    { highWaterMark: 0 },
  )
  return new Response(failingBody, { status: NO_RESPONSE })
}

// Answers to HEAD: each has the length that GET would have or none, and sends no body.

import { drainsHeadBodies, hasOwnServer } from '../runtime/server.ts'
import type { Answer } from './answer.ts'
import { lazyBody } from './body.ts'

// A body that is not at hand within these is a stream, and has no length to tell.
const MAX_MEASURED_BYTES = 4 * 1024 * 1024
const MAX_MEASURING_MS = 5

export function headAnswer(response: Response, env: unknown, ctx: unknown): Answer {
  const { status, headers, url, body } = response
  if (status === 101) return response
  const isEncoded = headers.has('content-encoding')
  // It may come from `fetch`, which would decode the body of a GET.
  const isLengthInDoubt = isEncoded && (url || !body)
  const lacksLength = isLengthInDoubt || !headers.has('content-length')
  const withBody = (kept: ReadableStream | null): Response => {
    const answer = new Response(kept, response)
    if (lacksLength) answer.headers.delete('content-length')
    return answer
  }

  if (hasOwnServer(env)) {
    // Deno and Bun take the length from the body, and would say 0 for none. A stream has no length.
    const needsBody = lacksLength && ![204, 205, 304].includes(status)
    return withBody(body ?? (needsBody ? lazyBody(() => null).stream : null))
  }
  const isMeasured = lacksLength && !isEncoded && ctx && drainsHeadBodies()
  if (body && isMeasured) return withLengthOf(body, withBody(null))
  body?.cancel().catch(() => {})
  return withBody(null)
}

async function withLengthOf(body: ReadableStream<Uint8Array>, answer: Response): Promise<Response> {
  const reader = body.getReader()
  let length = 0
  const giveUp = (): undefined => {
    length = Infinity
    reader.cancel().catch(() => {})
  }
  const timer = setTimeout(giveUp, MAX_MEASURING_MS)
  while (length < MAX_MEASURED_BYTES) {
    const chunk = (await reader.read().catch(giveUp))?.value
    if (!chunk) break
    length += chunk.length
  }
  if (length < MAX_MEASURED_BYTES) answer.headers.set('content-length', `${length}`)
  clearTimeout(timer)
  giveUp()
  return answer
}

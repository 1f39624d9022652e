import { lazyBody } from './body.ts'

/** The answer to HEAD: it gets the length that GET would have or none, and no body is sent. */
export function headAnswer(response: Response, serverDropsBody: boolean): Response {
  const { status, headers, url } = response
  let { body } = response
  // It may come from `fetch`, which would decode the body of a GET.
  const isLengthInDoubt = (url !== '' || !body) && headers.has('content-encoding')
  const hasLength = headers.has('content-length') && !isLengthInDoubt
  if (!serverDropsBody) {
    body?.cancel().catch(() => {})
    body = null
  } else if (!body && !hasLength && ![204, 205, 304].includes(status)) {
    // The body is gone already, as an upstream's is, and the server would send 0. A stream has no length.
    body = lazyBody(() => null).stream
  }
  const answer = new Response(body, response)
  if (isLengthInDoubt) answer.headers.delete('content-length')
  return answer
}

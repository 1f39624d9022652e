import { hasStaleEncoding } from '../runtime/fetch.ts'

/** A Response with the same body and headers that can be changed. */
export function copyResponse(
  response: Response,
  init: ResponseInit = response,
  mayBeDecoded = true,
): Response {
  const copy = new Response(response.body, init)
  if (mayBeDecoded && hasStaleEncoding(response)) {
    copy.headers.delete('content-encoding')
    copy.headers.delete('content-length')
  }
  return copy
}

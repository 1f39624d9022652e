/**
 * Deno's fetch decodes gzip and Brotli but keeps the headers that say otherwise. Its server
 * knows that of the fetched Response, and not of a copy. A range is never decoded.
 */
const decodedByDeno = ({ url, status, headers }: Response): boolean =>
  'Deno' in globalThis &&
  url !== '' &&
  status !== 206 &&
  /^(?:gzip|br)$/.test(headers.get('content-encoding') ?? '')

/** A Response with the same body and headers that can be changed. */
export function copyResponse(
  response: Response,
  init: ResponseInit = response,
  mayBeDecoded = true,
): Response {
  const copy = new Response(response.body, init)
  if (mayBeDecoded && decodedByDeno(response)) {
    copy.headers.delete('content-encoding')
    copy.headers.delete('content-length')
  }
  return copy
}

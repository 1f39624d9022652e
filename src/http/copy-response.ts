import { mutableCopy, underStatus } from '../runtime/copy.ts'
import { hasStaleEncoding } from '../runtime/fetch.ts'
import type { Answer } from './answer.ts'

/** A Response with the same body, and headers that can be changed and agree with it. */
export function copyResponse(response: Response): Response {
  const isStale = hasStaleEncoding(response)
  const copy = mutableCopy(response)
  if (isStale) describeAsDecoded(copy.headers)
  return copy
}

export const copyWithStatus = (response: Response, status: number): Answer =>
  underStatus(hasStaleEncoding(response) ? copyResponse(response) : response, status)

function describeAsDecoded(headers: Headers): void {
  headers.delete('content-encoding')
  headers.delete('content-length')
  // A strong tag would let a client resume these bytes with a range of the compressed ones.
  const tag = headers.get('etag')
  if (tag?.startsWith('"')) headers.set('etag', `W/${tag}`)
}

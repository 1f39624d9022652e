// The responses that the config makes itself, without a file or an upstream.
import { titleOf } from '../../../http/status-titles.ts'

/** What is known about a response that this format has made or copied, and so may edit in place. */
export interface OwnResponse {
  /** Its media type. A 304 has no header for it, but its other headers may depend on the type. */
  type?: string
  /** Its `Cache-Control` is the default of `serveFiles`, which yields to the config's. */
  hasDefaultCaching?: boolean
}

export const ownResponses: WeakMap<Response, OwnResponse> = /* @__PURE__ */ new WeakMap()

const hasNoBody = (status: number): boolean => status === 204 || status === 205 || status === 304

export const toUint8Array = (bytes: string): Uint8Array<ArrayBuffer> => {
  const array = new Uint8Array(bytes.length)
  for (let at = 0; at < bytes.length; at++) array[at] = bytes.charCodeAt(at)
  return array
}

/** Makes a response whose body is a byte string. */
export function bytesResponse(status: number, bytes: string, type: string): Response {
  const response = hasNoBody(status)
    ? new Response(null, { status })
    : new Response(/[^\0-\x7f]/.test(bytes) ? toUint8Array(bytes) : bytes, {
        status,
        headers: { 'content-type': type || 'application/octet-stream' },
      })
  ownResponses.set(response, {})
  return response
}

/** Makes the response for a status that no `error_page` has taken. */
export function statusResponse(status: number): Response {
  if (status >= 400) return bytesResponse(status, titleOf(status), 'text/plain; charset=utf-8')
  const response = new Response(null, { status })
  ownResponses.set(response, {})
  return response
}

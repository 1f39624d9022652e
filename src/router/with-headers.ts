import { copyResponse } from './copy-response.ts'

type HeaderValues = ConstructorParameters<typeof Headers>[0]

/**
 * Sets headers on any Response, and returns the one to send. `Set-Cookie` values are added to
 * those already there. A WebSocket upgrade is returned untouched.
 */
export function withHeaders(response: Response, headers: HeaderValues): Response {
  const additions = new Headers(headers)
  return editHeaders(response, (target) => {
    for (const [name, value] of additions) {
      if (name === 'set-cookie') target.append(name, value)
      else target.set(name, value)
    }
  })
}

/** Runs `edit` on the Response's own headers where it can, and otherwise on a copy's. */
export function editHeaders(response: Response, edit: (headers: Headers) => void): Response {
  const { status } = response
  if (status === 101) return response
  // A Response without content may be a constant that other requests share.
  const mayBeShared = status === 204 || (status >= 300 && status < 400)
  if (!mayBeShared) {
    try {
      // In place, since a copy turns a body of known length into a stream on Deno and Bun.
      edit(response.headers)
      return response
    } catch {
      // The headers are immutable. Any other error comes again below.
    }
  }
  const copy = copyResponse(response)
  edit(copy.headers)
  return copy
}

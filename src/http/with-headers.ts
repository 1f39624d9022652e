import { copyResponse } from './copy-response.ts'

export type HeaderValues = ConstructorParameters<typeof Headers>[0]

/**
 * Returns a copy of any Response with these headers set. `Set-Cookie` values are added to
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

/** Edits a copy, since the headers may be immutable or the Response shared between requests. */
export function editHeaders(response: Response, edit: (headers: Headers) => void): Response {
  if (response.status === 101) return response
  const copy = copyResponse(response)
  edit(copy.headers)
  return copy
}

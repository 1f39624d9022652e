import { hasBody } from '../runtime/copy.ts'
import { copyResponse } from './copy-response.ts'

export type HeaderValues = ConstructorParameters<typeof Headers>[0]

/**
 * Returns a copy of any Response with these headers set. `Set-Cookie` values are added to
 * those already there. A WebSocket upgrade is returned untouched.
 */
export function withHeaders(response: Response, headers: HeaderValues): Response {
  const additions = new Headers(headers)
  return editCopy(response, (target) => {
    for (const [name, value] of additions) {
      if (name === 'set-cookie') target.append(name, value)
      else target.set(name, value)
    }
  })
}

type Edit = (headers: Headers) => void

/** Its own headers may be immutable, or shared with other requests. */
export function editCopy(response: Response, edit: Edit): Response {
  if (response.status === 101) return response
  const copy = copyResponse(response)
  edit(copy.headers)
  return copy
}

/**
 * For an answer on its way out. One with a body can be sent only once, so no other request sees
 * its headers, and they are edited in place.
 */
export function editHeaders(response: Response, edit: Edit): Response {
  if (!hasBody(response) || response.status === 101) return editCopy(response, edit)
  try {
    edit(response.headers)
    return response
  } catch {
    // They are immutable, so nothing has been changed.
    return editCopy(response, edit)
  }
}

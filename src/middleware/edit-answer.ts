import { copyResponse } from '../http/copy-response.ts'
import type { Link, LinkContext } from '../router/link.ts'
import { linkAfter } from './link-after.ts'

export interface Passer extends Link {
  /** It returns what `next()` gives, and shows it to no code of the user's. */
  passesUnseen?: boolean
}

export const passingUnseen = (link: Link): Passer => Object.assign(link, { passesUnseen: true })

const passesUnseen = (link: Passer): unknown => link.passesUnseen

/**
 * `editHeaders`, with no copy of a Response that only our own links have had.
 * Any that a user's code has seen is copied, even one with a body: that code may keep its
 * `headers`, and Deno can send it again.
 */
export function editAnswer(
  c: LinkContext,
  link: Link,
  response: Response,
  edit: (headers: Headers) => void,
): Response {
  let own = c.ownAnswer
  if (own?.response !== response || own.from !== linkAfter(c, link, passesUnseen)) {
    if (response.status === 101) return response
    own = c.ownAnswer = { response: copyResponse(response), from: link }
  }
  own.from = link
  edit((own.headers ??= own.response.headers))
  return own.response
}

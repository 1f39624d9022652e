import { copyResponse } from '../http/copy-response.ts'
import type { Link, LinkContext } from '../router/link.ts'
import { linkAfter } from './link-after.ts'

// Not a member of the link, which `Object.assign` would hand on to a user's wrapper.
const passers = /* @__PURE__ */ new WeakSet<Link>()

/** For a link that returns what `next()` gives, and shows it to no code of the user's. */
export function passingUnseen(link: Link): Link {
  passers.add(link)
  return link
}

const passesUnseen = (link: Link): boolean => passers.has(link)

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

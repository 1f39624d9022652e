import { copyResponse } from '../http/copy-response.ts'
import type { Link, LinkContext } from '../router/link.ts'
import { linkAfter } from './link-after.ts'

/**
 * `editHeaders`, with one copy at most for links that stand side by side.
 * Any Response that a user's code has seen is copied, even one with a body: that code may keep
 * its `headers`, and Deno can send it again.
 */
export function editAnswer(
  c: LinkContext,
  link: Link,
  response: Response,
  edit: (headers: Headers) => void,
): Response {
  if (response.status === 101) return response
  const { ownAnswer } = c
  const isOwn = ownAnswer?.response === response && ownAnswer.from === linkAfter(c, link)
  const own = isOwn ? response : copyResponse(response)
  edit(own.headers)
  c.ownAnswer = { response: own, from: link }
  return own
}

// `admin/index.html` is also `/admin/` and `/admin`, and a route such as `/admin/*` fits only the
// first. So a page gets the middleware of every route that would serve it under another address.
import type { Answer } from '../http/answer.ts'
import type { Link, LinkContext } from '../router/link.ts'
import { urlPathOf } from './names.ts'
import { addressesOf } from './pages.ts'
import type { FileServer } from './plan.ts'
import type { Files } from './types.ts'

/** The middleware that the other addresses of the file have, and this request has not passed. */
export function missedMiddleware(c: LinkContext, files: Files, filePath: string): Link[] {
  if (!filePath.endsWith('.html')) return []
  const chainAt = (path: string): FileServer[] =>
    (c.router.routeFor('GET', path) ?? c.router.fallbackFor(path))?.links() ?? []
  // A route's own `rewriteUri` may have changed the path since the lookup.
  const own = c.router.routeFor(c.method, c.path) ?? c.router.fallbackFor(c.path)
  if (c.route !== undefined && own?.pattern !== c.route) return []

  const passed = new Set(own?.links())
  const missed = addressesOf(filePath).flatMap((address) => {
    const chain = chainAt(urlPathOf(address))
    return chain.at(-1)?.serves?.files === files ? chain.slice(0, -1) : []
  })
  return [...new Set(missed)].filter((link) => !passed.has(link))
}

export function runBehind(c: LinkContext, middleware: Link[], send: () => Answer): Answer {
  const [first, ...rest] = middleware
  return first ? first(c, () => runBehind(c, rest, send)) : send()
}

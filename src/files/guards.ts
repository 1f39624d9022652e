// `admin/index.html` is also `/admin/` and `/admin`, and a route such as `/admin/*` fits only the
// first. So a file gets the middleware of every route that would serve it under another address.
import type { Answer } from '../http/answer.ts'
import type { Link, LinkContext } from '../router/link.ts'
import { urlPathOf } from './names.ts'
import { addressesOf } from './pages.ts'
import type { FileServer } from './plan.ts'
import type { Files } from './types.ts'

/** What `staticFiles` made a source of. Two calls may name the same files. */
export const placeOf: WeakMap<Files, string> = /* @__PURE__ */ new WeakMap()

const areSame = (one: Files, other: Files): boolean =>
  (placeOf.get(one) ?? one) === (placeOf.get(other) ?? other)

/** The middleware that the other addresses of the file have, and this request has not passed. */
export function missedMiddleware(c: LinkContext, files: Files, filePath: string): Link[] {
  const addresses = addressesOf(filePath)
  // A compressed copy holds the same secrets.
  if (/\.(?:br|gz)$/.test(filePath)) addresses.push(...addressesOf(filePath.slice(0, -3)))
  const missed: Link[] = []
  for (const address of addresses) {
    const path = urlPathOf(address)
    const chain: FileServer[] =
      (c.router.routeFor('GET', path) ?? c.router.fallbackFor(path))?.links() ?? []
    const served = chain.at(-1)?.serves
    if (!served || !areSame(served.files, files)) continue
    for (const link of chain.slice(0, -1)) {
      if (!c.chain?.includes(link) && !missed.includes(link)) missed.push(link)
    }
  }
  return missed
}

export function runBehind(c: LinkContext, middleware: Link[], send: () => Answer): Answer {
  const [first, ...rest] = middleware
  return first ? first(c, () => runBehind(c, rest, send)) : send()
}

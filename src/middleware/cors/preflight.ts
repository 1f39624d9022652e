// A CORS preflight has no route, so no group's or route's middleware would ever see it.
import { isToken } from '../../config/options.ts'
import type { Answer } from '../../http/answer.ts'
import type { Link, LinkContext, RouterView } from '../../router/link.ts'
import type { Context, Next } from '../../router/types.ts'

const lent = /* @__PURE__ */ new WeakSet<Link>()

/** The method that a preflight asks about. Undefined for any other request. */
export function askedMethod({ method, request }: Context): string | undefined {
  if (method !== 'OPTIONS' || !request.headers.has('origin')) return undefined
  const asked = request.headers.get('access-control-request-method')
  return isToken(asked) ? asked : undefined
}

/** An `all` route does not count: its guards would refuse a preflight, which has no credentials. */
export const hasOptionsRoute = (c: LinkContext): boolean =>
  c.router.routeFor('OPTIONS', c.path)?.method === 'OPTIONS'

/** Lets `link` answer the preflights that ask about the routes it stands on. */
export function lendToPreflights(link: Link, router: RouterView): void {
  lent.add(link)
  router.useOnce(corsPreflight)
}

function corsPreflight(c: LinkContext, next: Next): Answer {
  const asked = askedMethod(c)
  if (!asked || hasOptionsRoute(c)) return next()
  const route = c.router.routeFor(asked.toUpperCase(), c.path)
  const link = route?.links().find((it) => lent.has(it))
  return link ? link(c, next) : next()
}

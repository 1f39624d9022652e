// A CORS preflight has no route, so no group's or route's middleware would ever see it.
import { tableOf } from '../../router/context.ts'
import { isToken } from '../../router/options.ts'
import type { Link, Table } from '../../router/table.ts'
import type { Answer, Context, Next } from '../../router/types.ts'

const lent = /* @__PURE__ */ new WeakSet<Link>()

/** The method that a preflight asks about. Undefined for any other request. */
export function askedMethod({ method, request }: Context): string | undefined {
  if (method !== 'OPTIONS' || !request.headers.has('origin')) return undefined
  const asked = request.headers.get('access-control-request-method')
  return isToken(asked) ? asked : undefined
}

/** An `all` route does not count: its guards would refuse a preflight, which has no credentials. */
export const hasOptionsRoute = (c: Context): boolean =>
  tableOf(c).tree.find('OPTIONS', c.path)?.method === 'OPTIONS'

/** Lets `link` answer the preflights that ask about the routes it stands on. */
export function lendToPreflights(link: Link, { middleware }: Table): void {
  lent.add(link)
  if (!middleware.includes(corsPreflight)) middleware.push(corsPreflight)
}

function corsPreflight(c: Context, next: Next): Answer {
  const asked = askedMethod(c)
  if (!asked || hasOptionsRoute(c)) return next()
  const route = tableOf(c).tree.find(asked.toUpperCase(), c.path)
  const link = route?.links().find((it) => lent.has(it))
  return link ? link(c, next) : next()
}

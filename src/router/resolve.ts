import { readParams, SLASH } from '../tree/search.ts'
import { ANY_METHOD, type Leaf } from '../tree/tree.ts'
import { cleanPath, trimTrailingSlashes } from '../url/path.ts'
import type { RequestContext } from './context.ts'
import type { RedirectBehavior } from './router-options.ts'
import type { Link } from './table.ts'

/** Why no route serves a request. Status 200 stands for the `onOptions` handler. */
export interface Miss {
  status: number
  location?: string
  allowed?: string[]
}

/** Looks the context's method and path up, and notes the route and its params on the context. */
export function resolve(c: RequestContext): Leaf<Link> | Miss {
  const { text, pathEnd } = c
  const leaf = c.table.tree.find(c.method, text, c.pathStart, pathEnd)
  // Nearly every request spells its route's path exactly, and needs nothing more.
  return leaf && leaf.slash !== (text.charCodeAt(pathEnd - 1) !== SLASH)
    ? bind(c, leaf, text, pathEnd)
    : resolveLoosely(c)
}

/** The whole lookup: the clean path, 404 and 405, and the trailing slash. */
export function resolveLoosely(c: RequestContext): Leaf<Link> | Miss {
  let path = pathToTry(c)
  const leaf = c.table.tree.find(c.method, path)
  if (!leaf) return miss(c, path)

  const wasCleaned = path !== c.path
  if (leaf.slash === !path.endsWith('/') && !c.keepTrailingSlash) {
    path = leaf.slash ? `${path}/` : trimTrailingSlashes(path)
  }
  if (path !== c.path) {
    const { base = '', sent = c.original } = c.mount ?? {}
    const behavior = redirectBehavior(c)
    const serves = behavior === 'useHandler'
    const isAsSent = base + c.path === sent.path
    // A rewritten path is served, so that it never leaks. But serving the client's `//admin` as
    // `/admin` would take it past the steps' guards: the client has to ask for the clean path.
    const target =
      isAsSent && !serves
        ? base + path
        : wasCleaned && (c.mount || !isAsSent) && cleanPath(sent.path)
    if (target && target !== sent.path) {
      return { status: serves ? 308 : behavior, location: target.replace(/\/+/, '/') + sent.search }
    }
    c.path = path
  }
  return bind(c, leaf, path, path.length)
}

/** The context's path, or its clean spelling if only that has a route. */
export function pathToTry({ table: { options, tree }, path }: RequestContext): string {
  const clean = cleanPath(path)
  const helps = clean !== path && !tree.find(ANY_METHOD, path) && tree.find(ANY_METHOD, clean)
  return helps && options.redirectCleanPath !== false ? clean : path
}

export const redirectBehavior = ({
  table: { options },
  request,
}: RequestContext): RedirectBehavior =>
  options.redirectMethodBehavior?.[request.method] ?? options.redirectBehavior ?? 301

function miss(c: RequestContext, path: string): Miss {
  const { tree, fallbacks, onOptions } = c.table
  const leaf = tree.find(ANY_METHOD, path)
  const answersOptions = onOptions && c.method === 'OPTIONS'
  // The handlers of `onOptions` and `notFound` get params too.
  const lender = leaf ? answersOptions && leaf : fallbacks.find(ANY_METHOD, path)
  if (lender && bind(c, lender, path, path.length) !== lender) return { status: 400 }
  if (!leaf) {
    c.route = undefined
    return { status: 404 }
  }
  const allowed = [...tree.methods].filter(
    (method) => tree.find(method, path) || (onOptions && method === 'OPTIONS'),
  )
  return { status: answersOptions ? 200 : 405, allowed: allowed.sort() }
}

function bind(c: RequestContext, route: Leaf<Link>, text: string, end: number): Leaf<Link> | Miss {
  c.route = route.pattern
  try {
    readParams(c.params, route.names, text, end, !c.isPlain)
    return route
  } catch {
    return { status: 400 }
  }
}

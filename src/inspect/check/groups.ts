// What people who come from other routers expect of a group, and it does not do.
import type { Link } from '../../router/link.ts'
import type { Route, Table } from '../../router/table.ts'
import { ANY_METHOD, createTree } from '../../tree/tree.ts'
import { nameOf } from '../app.ts'
import { samplePath } from '../sample-path.ts'
import type { Finding } from './finding.ts'
import { changesMethod, isUnsafe, methodOf } from './lost-methods.ts'
import type { Site } from './site.ts'

// Any other middleware may be a guard.
const NO_GUARDS = [
  'cors',
  'logger',
  'secureHeaders',
  'bodyLimit',
  'validate',
  'rewriteUri',
  'healthcheck',
]

/** The table, and those that `route` took in, each with the prefix that it got. */
const withModules = (table: Table, base = ''): [base: string, table: Table][] => [
  [base, table],
  ...table.modules.flatMap(([prefix, module]) => withModules(module, base + prefix)),
]

/** Routes under a group's prefix that are not the group's, and so miss its guard. */
export function unguardedRoutes(app: Table): Finding[] {
  return withModules(app).flatMap(([base, table]) =>
    table.groups.flatMap(([prefix, middleware]) => {
      const guards = middleware.filter(({ name }) => !NO_GUARDS.includes(name))
      if (!prefix || guards.length === 0) return []
      const missedBy = (route: Route): Link[] => {
        const path = samplePath({ pattern: base + route.pattern })
        const byPath = app.guards.flatMap((guard) => (guard.paramsAt(path) ? guard.links() : []))
        return guards.filter((link) => !route.links().includes(link) && !byPath.includes(link))
      }
      const isInUse = [...table.routes, ...table.notFounds].some((route) =>
        route.links().includes(guards[0] as Link),
      )
      return routesUnder(prefix, table).flatMap((route): Finding | [] => {
        // A second group at the very prefix is how one writes the open part on purpose.
        const missed = isInUse && route.groupPrefix === prefix ? [] : missedBy(route)
        if (missed.length === 0) return []
        return {
          kind: 'unguarded-route',
          message: `${route.method} ${base}${route.pattern} is under ${base}${prefix}, but not in the group that has ${missed.map(nameOf).join(' and ')}`,
          mend: `To guard every path there, write use("${prefix}/*", …). If it is meant to be open, add it to a second group("${prefix}")`,
        }
      })
    }),
  )
}

function routesUnder(prefix: string, { routes, options }: Table): Route[] {
  const below = createTree(options)
  // A prefix that ends in a catch-all has no routes below it.
  if (/\/\*[^/]*$|\?$/.test(prefix)) return []
  below.add({ method: 'GET', pattern: `${prefix}/*?`, isPrefix: true, links: () => [] })
  // `/:tenant` fits `/health` too, which is not meant to be under it.
  const kindsOf = (pattern: string): string => pattern.replace(/\/([:*]?)[^/]*/g, '/$1;')
  return routes.filter(
    (route) =>
      kindsOf(route.pattern).startsWith(kindsOf(prefix)) &&
      below.find(ANY_METHOD, samplePath(route)),
  )
}

/** `group('/users').post('/', …)` serves `/users/`, and redirects what is sent to `/users`. */
export function slashedGroupRoots(site: Site): Finding[] {
  return withModules(site.table).flatMap(([base, { routes }]) =>
    routes.filter(isUnsafe).flatMap((route): Finding | [] => {
      const { method, pattern, groupPrefix } = route
      if (!groupPrefix || pattern !== `${groupPrefix}/`) return []
      const bare = samplePath({ pattern: base + groupPrefix })
      const { status, actors } = site.visit(methodOf(route), site.origin + bare)
      if (!changesMethod(status) || actors.at(-1)?.step) return []
      return {
        kind: 'method-changing-redirect',
        message: `The router answers ${status} to ${methodOf(route)} ${base}${groupPrefix}, since the route is ${method} ${base}${pattern}, and clients may then repeat the request as GET`,
        mend: `In the group, write "" instead of "/" for the prefix itself`,
      }
    }),
  )
}

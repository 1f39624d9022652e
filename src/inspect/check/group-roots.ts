import { withModules } from '../app.ts'
import { samplePath } from '../sample-path.ts'
import type { Finding } from './finding.ts'
import { changesMethod, isUnsafe, methodOf } from './lost-methods.ts'
import type { Site } from './site.ts'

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

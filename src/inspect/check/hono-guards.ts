// Finds routes that have left the guards of a mounted Hono app behind (`unguarded-route`). Hono's
// `use('/admin/*', auth)` runs only for requests that reach the Hono app. So once `/admin/users` has
// moved to the Router, that route is open.
import type { Authenticator } from '../../middleware/auth/authenticator.ts'
import type { Layer } from '../../router/layer.ts'
import { countPrefixSegments, type MountLayer } from '../../router/mount.ts'
import type { Route, Table } from '../../router/table.ts'
import { ALL_METHODS, createTree } from '../../tree/tree.ts'
import { mountedTableOf, mountPrefixOf } from '../layers.ts'
import { sampleVariants } from '../sample-path.ts'
import type { Finding } from './finding.ts'
import { type HonoMiddleware, listHonoGuards } from './hono-routes.ts'
import { listLayersAt, mayBeGuard, unwrap } from './possible-guards.ts'

/** A request that the Router serves itself, or hands to a mounted Router. */
interface ServedRequest {
  /** The route's method and whole pattern. */
  routeName: string
  method: string
  path: string
  /** The middleware that runs for the request. */
  layers: Layer[]
}

export function findRoutesOutsideHonoGuards(table: Table): Finding[] {
  return table.routes.flatMap((mount) => {
    const guards = listHonoGuards((mount.layers().at(-1) as MountLayer).app)
    return guards.length > 0 ? checkMount(mount, guards, table) : []
  })
}

function checkMount(mount: Route, guards: HonoMiddleware[], table: Table): Finding[] {
  const mountTree = createTree<Layer>(table.options)
  mountTree.add(mount)
  const prefix = mountPrefixOf(mount.pattern)
  const findingsByRoute = new Map<string, Finding>()
  for (const request of listServedRequests(table)) {
    const leaf = mountTree.find(ALL_METHODS, request.path)
    if (!leaf || findingsByRoute.has(request.routeName)) continue
    // The Hono app would see the path without the prefix.
    const honoPath = `/${request.path.split('/').slice(countPrefixSegments(leaf.shape)).join('/')}`
    const missed = guards.filter(
      (guard) => guard.matches(request.method, honoPath) && !hasOwnGuard(request, guard, table),
    )
    const [first] = missed
    if (!first) continue
    const calls = missed.map(({ path }) => `use("${prefix}${path}", fromHono(…))`).join(' and ')
    const what =
      missed.length > 1
        ? `The route has lost ${missed.length} middleware. Add each`
        : 'Add the middleware'
    findingsByRoute.set(request.routeName, {
      kind: 'unguarded-route',
      // Stored message: do not reword (see finding.ts).
      message: `${request.routeName} is served outside the Hono app mounted at ${prefix || '/'}, so that app's middleware for ${first.path} does not run for it`,
      mend: `${what} to this Router too, as in ${calls}. If the route is meant to be open, exempt it there with except()`,
    })
  }
  return [...findingsByRoute.values()]
}

/**
 * Whether the request passes a layer that may stand in for Hono's. Middleware for the whole Router
 * is often no guard at all, so it counts only with a sign that it is one, or if Hono's is app-wide too.
 */
function hasOwnGuard({ layers }: ServedRequest, guard: HonoMiddleware, table: Table): boolean {
  const guardedFolder = guard.path.replace(/\*$/, '')
  return layers
    .filter(mayBeGuard)
    .some(
      (layer) =>
        !table.middleware.includes(layer) ||
        guard.path === '/*' ||
        (unwrap(layer) as Authenticator).authScheme ||
        layer.exception?.exemptions.some(({ pattern }) => pattern.startsWith(guardedFolder)),
    )
}

/** Makes up a request for each variant of each route, including those of mounted Routers. */
function listServedRequests(table: Table, base = '', ancestors: Table[] = []): ServedRequest[] {
  // A Router may be mounted in itself, which must not recurse for ever.
  if (ancestors.includes(table)) return []
  return table.routes.flatMap((route): ServedRequest[] => {
    const middlewareAt = (path: string): Layer[] => listLayersAt(table, route, path).slice(0, -1)
    if (!route.isPrefix) {
      const { method, pattern } = route
      const routeName = `${method} ${base}${pattern}`
      return sampleVariants(pattern).map(({ path }) => ({
        routeName,
        method,
        path,
        layers: middlewareAt(path),
      }))
    }
    const mounted = mountedTableOf(route.layers())
    if (!mounted) return []
    const prefix = mountPrefixOf(route.pattern)
    const inner = listServedRequests(mounted, base + prefix, [...ancestors, table])
    return sampleVariants(prefix || '/').flatMap((sample) =>
      inner.map((request) => {
        const path = sample.path.replace(/\/$/, '') + request.path
        return { ...request, path, layers: [...middlewareAt(path), ...request.layers] }
      }),
    )
  })
}

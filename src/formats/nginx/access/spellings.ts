// The Router may serve the route `/admin` for `/admin/` or `/ADMIN`, which `location = /admin` does not
// match. So before a request goes to the app, the config also judges the route's own spelling.

import type { RouterView, RouteView } from '../../../router/layer.ts'
import { ANY_METHOD } from '../../../tree/tree.ts'
import { decodeToBytes } from '../../../url/bytes.ts'
import { mergeSlashes } from '../../../url/path.ts'
import { routeAt, toUrlPath } from '../../web-server/site-files.ts'
import type { NginxScope } from '../scope.ts'
import { lowerCaseAscii } from '../syntax/values.ts'

/** Returns the other paths under which the config may guard what the current path leads to. */
export function otherSpellings(scope: NginxScope): string[] {
  const { uri, c } = scope
  const merged = mergeSlashes(uri)
  const spellings = new Set([merged])
  const route = routeAt(scope, merged)
  if (route) {
    const { pattern, isPrefix } = route
    // A mounted Router has options of its own, so it may accept any spelling.
    if (isPrefix || c.router.options.caseInsensitive) {
      const literals = pattern + mountedPattern(route, toUrlPath(merged) ?? '/', c.method)
      spellings.add(inCaseOf(literals, merged)).add(lowerCaseAscii(merged))
    }
    const isSlashOpen = isPrefix || /\?$/.test(pattern)
    for (const path of [...spellings]) {
      const bare = path.replace(/(?<=.)\/$/, '')
      if (isSlashOpen || pattern.endsWith('/')) spellings.add(bare === '/' ? bare : `${bare}/`)
      if (isSlashOpen || !/\/$|\/\*[^/]*$/.test(pattern)) spellings.add(bare)
    }
  }
  spellings.delete(uri)
  return [...spellings]
}

/** If a route is a mounted Router, returns the pattern of the route that serves the path in there. */
function mountedPattern(mount: RouteView, path: string, method: string): string {
  const router = (mount.layers().at(-1) as { table?: RouterView } | undefined)?.table
  if (!router) return ''
  // A mount's pattern is its prefix, followed by one catch-all segment.
  const depth = mount.pattern.split('/').length - 1
  const rest = `/${path.split('/').slice(depth).join('/')}`
  const route = router.routeFor(method, rest) ?? router.routeFor(ANY_METHOD, rest)
  return route ? route.pattern + mountedPattern(route, rest, method) : ''
}

/** Gives each segment of a path the letter case that it has in a route's pattern. */
function inCaseOf(pattern: string, path: string): string {
  const literals = decodeToBytes(pattern).split('/')
  const byLowerCase = new Map(literals.map((literal) => [lowerCaseAscii(literal), literal]))
  return path.replace(/[^/]+/g, (segment) => byLowerCase.get(lowerCaseAscii(segment)) ?? segment)
}

/** Whether a redirect's target differs from a path only in its slashes and its letter case. */
export function isSpellingOf(target: string, path: string): boolean {
  const targetPath = decodeToBytes(target.replace(/^\w+:\/\/[^/]*|[?#].*/gs, ''))
  const plain = (text: string): string => lowerCaseAscii(mergeSlashes(`${text}/`))
  return plain(targetPath) === plain(path)
}

// Lets the app's own routes work beside the config. A route counts as a file in the document root.
// The Router may accept several spellings of a route's path, and none may get past an access rule.
import { isLeftToFiles } from '../../../files/app-files.ts'
import type { Task } from '../../../http/task.ts'
import { hasParentSegment } from '../../../rules/built-path.ts'
import { decodeToBytes } from '../../../url/bytes.ts'
import { mergeSlashes } from '../../../url/path.ts'
import { hasRoute, toUrlPath } from '../../web-server/site-files.ts'
import { settingOf } from '../config/section.ts'
import { normalizePath, pathBelow, toLower } from './paths.ts'
import type { ApacheRequest, Status } from './request.ts'
import { createSubrequest, type RunPhases } from './restart.ts'

/** Whether a route serves this disk path. */
export function isRoute(r: ApacheRequest, filename: string): boolean {
  const path = pathBelow(r.documentRoot, filename)
  return path !== undefined && (path === r.wholePath || hasRoute(r, path))
}

/** Cleans the client's path as Apache does. It refuses `%2F`, unless a route or the config wants it. */
export function readClientPath(r: ApacheRequest): Status | undefined {
  const { path } = r.c
  if (path.includes('%00')) return { status: 404 }
  if (path.includes('%2F')) {
    const kept = mergeSlashes(path.split('%2F').map(decodeToBytes).join('%2F'))
    const mode = settingOf(r, 'encodedSlashes') ?? 'off'
    const isForRoute = hasRoute(r, kept)
    if (!isForRoute && mode === 'off') return { status: 404 }
    if (hasParentSegment(r.uri)) return { status: 400 }
    if (isForRoute || mode === 'nodecode') r.uri = kept
    r.hasEncodedSlash = r.uri === kept
  }
  r.uri = normalizePath(r.uri) ?? '/'
  return undefined
}

/** Returns the refusal that the config has for another spelling of what the app is about to serve. */
export function* checkOtherSpellings(
  r: ApacheRequest,
  runPhases: RunPhases,
): Task<Status | undefined> {
  if (r.rewrittenTo !== undefined) return undefined
  for (const spelling of otherSpellings(r)) {
    const lookup = createSubrequest(r, spelling)
    lookup.method = r.method
    // The lookup stands for the client's own request, so it runs every rule that one would.
    lookup.depth = 0
    lookup.wholePath = spelling
    lookup.checkedSections = undefined
    const status = yield* runPhases(lookup)
    if (status && status.status >= 400) return status
  }
  return undefined
}

function otherSpellings(r: ApacheRequest): string[] {
  const decoded = r.hasEncodedSlash ? [normalizePath(r.uri.replaceAll('%2F', '/')) ?? '/'] : []
  const path = r.proxy ? undefined : pathBelow(r.documentRoot, r.filename + r.pathInfo)
  const urlPath = path && (r.entry === 'route' || r.pathInfo) && toUrlPath(path)
  if (!path || !urlPath) return decoded
  const { router, method } = r.c
  // The walk stopped at a missing folder, but a catch-all handler may serve the whole path.
  const isCaught = r.entry === 'missing' && !isLeftToFiles({ router, path: urlPath })
  const route = r.entry === 'route' || isCaught ? router.routeFor(method, urlPath) : undefined
  const own = route ? spellAsPattern(path, route.pattern) : path
  return own !== path || isCaught ? [...decoded, own] : decoded
}

/** Gives a path the letter case and the final slash of its route's pattern. */
function spellAsPattern(path: string, pattern: string): string {
  const literals = new Map(
    pattern
      .split('/')
      .map(decodeToBytes)
      .map((segment) => [toLower(segment), segment]),
  )
  const spelled = path
    .split('/')
    .map((segment) => literals.get(toLower(segment)) ?? segment)
    .join('/')
  if (pattern.includes('*')) return spelled
  return spelled.replace(/\/$/, '') + (pattern.endsWith('/') ? '/' : '')
}

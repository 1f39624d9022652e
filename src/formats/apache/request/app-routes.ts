// Lets the app's own routes work beside the config. A route counts as a file in the document root.
// spellings.ts keeps the other spellings of a route's path from getting past an access rule.
import { hasParentSegment } from '../../../rules/built-path.ts'
import { decodeToBytes } from '../../../url/bytes.ts'
import { mergeSlashes } from '../../../url/path.ts'
import { hasRoute } from '../../web-server/site-files.ts'
import { settingOf } from '../config/section.ts'
import { normalizePath, pathBelow } from './paths.ts'
import type { ApacheRequest, Status } from './request.ts'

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

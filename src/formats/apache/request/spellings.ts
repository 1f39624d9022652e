// The Router may serve the route `/admin` for `/admin/` or `/ADMIN`, which a rule for `^admin$` does
// not match. So before a request goes to the app, the config also judges the route's own spelling.

import { isLeftToFiles } from '../../../files/app-files.ts'
import type { Task } from '../../../http/task.ts'
import { decodeToBytes, lowerCaseAscii } from '../../../url/bytes.ts'
import { trimTrailingSlashes } from '../../../url/path.ts'
import { spellAsRouted } from '../../web-server/route-spelling.ts'
import { toUrlPath } from '../../web-server/site-files.ts'
import { normalizePath, originOfUrl, pathBelow, unescapeBytes } from './paths.ts'
import type { ApacheRequest, Status } from './request.ts'
import { createSubrequest, type RunPhases } from './restart.ts'

/** Returns the refusal or redirect that the config has for another spelling of the request's path. */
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
    if (status && !onlyRespells(r, status, spelling)) return status
  }
  return undefined
}

/** A redirect may guard a page by leading to a login. One from `/a` to `/a/` would only loop. */
function onlyRespells({ c }: ApacheRequest, { location }: Status, path: string): boolean {
  if (location === undefined) return false
  const target = unescapeBytes(location.slice(originOfUrl(location).length).replace(/[?#].*/s, ''))
  const loosely = (text: string): string => lowerCaseAscii(trimTrailingSlashes(text))
  return loosely(target) === loosely(decodeToBytes(c.base) + path)
}

function otherSpellings(r: ApacheRequest): string[] {
  const decoded = r.hasEncodedSlash ? [normalizePath(r.uri.replaceAll('%2F', '/')) ?? '/'] : []
  const path = r.proxy ? undefined : pathBelow(r.documentRoot, r.filename + r.pathInfo)
  const urlPath = path && (r.entry === 'route' || r.pathInfo) && toUrlPath(path)
  if (!path || !urlPath) return decoded
  const { router, method } = r.c
  // The walk stopped at a missing folder, but a catch-all handler may serve the whole path.
  const isCaught = r.entry === 'missing' && !isLeftToFiles({ router, path: urlPath })
  const own = r.entry === 'route' || isCaught ? spellAsRouted(path, method, router) : path
  return own !== path || isCaught ? [...decoded, own] : decoded
}

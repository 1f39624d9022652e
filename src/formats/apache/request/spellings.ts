// The Router may serve the route `/admin` for `/admin/` or `/ADMIN`, which a rule for `^admin$` does
// not match. So before a request goes to the app, the config also judges the route's own spelling.
import { isLeftToFiles } from '../../../files/app-files.ts'
import type { Task } from '../../../http/task.ts'
import type { RouterView } from '../../../router/layer.ts'
import { decodeToBytes } from '../../../url/bytes.ts'
import { trimTrailingSlashes } from '../../../url/path.ts'
import { toUrlPath } from '../../web-server/site-files.ts'
import { normalizePath, originOfUrl, pathBelow, toLower, unescapeBytes } from './paths.ts'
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
  const loosely = (text: string): string => toLower(trimTrailingSlashes(text))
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

/** Spells a path as its route does. Under a mount, the mounted Router's route spells the rest. */
function spellAsRouted(path: string, method: string, router: RouterView): string {
  const route = router.routeFor(method, toUrlPath(path) ?? '/')
  if (!route) return path
  const spelled = spellAsPattern(path, route.pattern)
  const mounted = (route.layers().at(-1) as { table?: RouterView } | undefined)?.table
  if (!mounted) return spelled
  const prefix = spelled.split('/', route.pattern.split('/').length - 1).join('/')
  return prefix + spellAsRouted(spelled.slice(prefix.length) || '/', method, mounted)
}

/** Gives a path the letter case and the final slash of its route's pattern. */
function spellAsPattern(path: string, pattern: string): string {
  const segments = pattern.split('/').map(decodeToBytes)
  const literals = new Map(segments.map((segment) => [toLower(segment), segment]))
  // The text beside a param, such as `.csv` in `:name.csv`.
  const affixes = segments.flatMap((segment) =>
    segment.includes(':') ? segment.split(/:\w+/) : [],
  )
  const spelled = path
    .split('/')
    .map((segment) => literals.get(toLower(segment)) ?? affixes.reduce(withCaseOf, segment))
    .join('/')
  if (pattern.includes('*')) return spelled
  return spelled.replace(/\/$/, '') + (pattern.endsWith('/') ? '/' : '')
}

/** Gives each place where a segment has the text, in any letter case, the case of that text. */
function withCaseOf(segment: string, text: string): string {
  if (!text) return segment
  let position = 0
  const between = toLower(segment)
    .split(toLower(text))
    .map(({ length }) => {
      const start = position
      position += length + text.length
      return segment.slice(start, start + length)
    })
  return between.join(text)
}

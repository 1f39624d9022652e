// The state of one request in an nginx config, and the ways in which a request starts over.
import { HttpError, throwMalformedUrl } from '../../http/http-error.ts'
import { withinUrlLimit } from '../../rules/built-path.ts'
import { START_OVER } from '../../rules/passes/index.ts'
import { traceFired } from '../../rules/passes/trace.ts'
import { mergeSlashes } from '../../url/path.ts'
import { sentTarget } from '../upstreams/index.ts'
import { hasRoute, type ServerScope } from '../web-server/site-files.ts'
import type { Block } from './config/block.ts'
import { originOf } from './config/loader.ts'
import type { Directive } from './syntax/parse.ts'
import type { VariableScope } from './variables/template.ts'

/**
 * How a phase ends a pass. A number is a status for which nginx makes the response itself, so an
 * `error_page` can replace it.
 */
export type Outcome = Response | number | typeof START_OVER

export interface NginxScope extends VariableScope {
  readonly server: Block
  /** The disk path that the site's files stand for, without a final slash. */
  readonly siteRoot: string
  /** The server has the main server's site, to which the app's routes belong. */
  readonly hasRoutes: boolean
  /** The path and the query as the client wrote them. */
  readonly requestUri: string
  /** The block whose settings apply at the moment. */
  block: Block
  /** Where the next pass begins: at the server's script, at the search, or in a named location. */
  startsAt: 'server' | 'search' | Block
  /** The config has sent the request here, so it may enter an `internal` location. */
  isInternal: boolean
  /** Nothing has changed the URL, so `proxy_pass` can send it as the client wrote it. */
  isUriAsSent: boolean
  /** A `rewrite` has changed the path, so the location is searched again. */
  needsNewSearch: boolean
  /** `break` has kept the request in a location that its new path need not match. */
  hasLeftLocation: boolean
  /** `try_files` has found a file under an `alias` in a regex location. */
  addsUriToAlias: boolean
  /** The file stands in for any missing one, as a single-page app's shell does. */
  isFallback: boolean
  /** Set once an error page is being served: its status, or 0 if the page's own status counts. */
  errorStatus: number | undefined
  allowsErrorPage: boolean
  /** The config has refused the URL that the client asked for, so no upstream may be asked for it. */
  isRefused: boolean
  /** The size that the body is known to be within. */
  checkedBodySize: number
  isCounted: boolean
  /** `Location` or `WWW-Authenticate`, which an error page keeps. */
  pendingHeaders: Record<string, string> | undefined

  /** Under `explain` and `check`: the entry that gave each map its value. */
  mapEntries: Map<string, Directive> | undefined
  /** The response that is being finished, for `$status` and `$sent_http_…`. */
  sent: { status: number; headers: Headers } | undefined
  upstreamHeaders: Headers | undefined
  upstreamStatus?: number
  /** Set in the subrequest of `auth_request`: the method of the request that it asks about. */
  outerMethod?: string
}

export function createScope(
  base: ServerScope,
  { server, siteRoot, hasRoutes }: Pick<NginxScope, 'server' | 'siteRoot' | 'hasRoutes'>,
): NginxScope {
  const { c } = base
  if (base.uri.includes('\0')) throwMalformedUrl()
  const merged = server.settings.mergesSlashes ? mergeSlashes(base.uri) : base.uri
  const uri = resolveDots(merged)
  const isUntouched = c.path === c.sent.path && c.search === c.sent.search
  return {
    c,
    path: uri,
    captures: base.captures,
    finishers: undefined,
    uri,
    query: base.query,
    restarts: 0,
    lastFired: -1,
    variables: undefined,
    varyNames: undefined,
    files: base.files,
    entries: undefined,
    server,
    siteRoot,
    hasRoutes,
    requestUri: isUntouched && c.request.url.includes('%') ? sentTarget(c) : c.path + c.search,
    block: server,
    startsAt: 'server',
    isInternal: false,
    // An upstream might read `/admin/..%2Fa` as a path under `/admin`, which no location has seen.
    isUriAsSent: uri === merged,
    needsNewSearch: false,
    hasLeftLocation: false,
    addsUriToAlias: false,
    isFallback: false,
    errorStatus: undefined,
    allowsErrorPage: true,
    isRefused: false,
    checkedBodySize: Infinity,
    isCounted: false,
    pendingHeaders: undefined,
    shapes: undefined,
    mapEntries: undefined,
    sent: undefined,
    upstreamHeaders: undefined,
  }
}

/** Resolves the `.` and `..` segments that decoding `%2F` has brought out. */
function resolveDots(path: string): string {
  if (!path.includes('/.')) return path
  const kept: string[] = []
  const segments = path.slice(1).split('/')
  for (const segment of segments) {
    if (segment === '..' && kept.pop() === undefined) throwMalformedUrl()
    if (segment !== '..' && segment !== '.') kept.push(segment)
  }
  if (/^\.\.?$/.test(segments.at(-1) ?? '')) kept.push('')
  return `/${kept.join('/')}`
}

/** Whether one of the app's routes serves a path of this server. Such a path counts as a file. */
export const isRoute = (scope: NginxScope, path: string): boolean =>
  scope.hasRoutes && hasRoute(scope, path)

/** Whether a decoded path has a `..` segment. */
export const climbs = (path: string): boolean => /(?:^|[/\\])\.\.(?:[/\\]|$)/.test(path)

export function throwClimbing(): never {
  throw new HttpError(400, 'A ".." in the request would leave the path')
}

/** Sets a path that the config has built. A `.` segment is dropped, so that it hides no location. */
export function setUri(scope: NginxScope, uri: string): void {
  if (climbs(uri)) throwClimbing()
  scope.uri = withinUrlLimit(scope.c, uri.replace(/\/\.(?=\/)/g, ''))
}

/** nginx responds with 500 when a request wants to start over an eleventh time. */
export const MAX_RESTARTS = 10

/** Starts over with another path and query, as `index` and `error_page` do. */
export function redirectInternally(scope: NginxScope, uri: string, query?: string): Outcome {
  // The request is about to get 500, whose headers still see the old URL.
  if (scope.restarts >= MAX_RESTARTS && !scope.outerMethod) return START_OVER
  setUri(scope, uri)
  scope.query = query
  scope.startsAt = 'server'
  scope.isInternal = true
  scope.isUriAsSent = scope.hasLeftLocation = scope.addsUriToAlias = false
  return START_OVER
}

/** Starts over at a target such as `/index.php?a=1`, or at a named location such as `@app`. */
export function goTo(scope: NginxScope, target: string): Outcome {
  if (!target.startsWith('@')) {
    const mark = target.indexOf('?')
    if (mark < 0) return redirectInternally(scope, target)
    return redirectInternally(scope, target.slice(0, mark), target.slice(mark + 1))
  }
  const location = scope.server.locations?.named.get(target)
  if (!location) return 500
  scope.startsAt = location
  scope.isInternal = true
  return START_OVER
}

/** Tells `explain` and `check` that a directive takes effect. */
export function traceDirective(scope: NginxScope, directive: Directive): void {
  if (scope.c.trace) traceFired(scope, { origin: originOf(directive) })
}

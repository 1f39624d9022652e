// The state of one request. It follows Apache's `request_rec`, and as there it is called `r`.
// All text in it is a byte string (see url/bytes.ts).
import type { Next } from '../../../router/types.ts'
import { getVariable, setVariable } from '../../../rules/passes/scope.ts'
import type { Match } from '../../../rules/regex/compile.ts'
import type { Entry, ServerScope } from '../../web-server/site-files.ts'
import type { Section, Server, Site } from '../config/section.ts'
import type { FileHandler } from '../config/settings.ts'
import type { ProxyTarget } from '../modules/proxy-target.ts'
import type { RewriteRun } from '../modules/rewrite/state.ts'

/** How a phase ends the request early: with a redirect or an error. */
export interface Status {
  status: number
  location?: string | undefined
  headers?: Record<string, string>
  /** mod_rewrite's statuses replace that of an error document which is being looked up. */
  isFromRewrite?: true
  /** It is a 404 because nothing is there, and not because a rule hides the path. */
  isMissingFile?: true
}

/** Who made a response. Redirects and error pages are 'built-in', and get only `Header always`. */
export type Maker = 'file' | 'handler' | 'built-in'

/** What a pass finds out. It is cleared when the request starts over. */
interface PassState {
  /** The disk path that the URL leads to, up to the first segment that is no folder. */
  filename: string
  /** The rest of the URL, such as `/1/2` for `/index.php/1/2`. */
  pathInfo: string
  /** What is at `filename`. A route of the app counts as a file. */
  entry: Entry | 'route'
  /** The `Alias` that led to `filename`: its URL prefix, and its disk path. */
  alias: { prefix: string; directory: string } | undefined
  /** The sections that apply, outermost first. */
  sections: Section[]
  /** The URL, still encoded and without its query, with which a rule wants the next pass to start. */
  rewrittenTo: string | undefined
  proxy: ProxyTarget | undefined
  /** From the flags `T` and `H`. */
  forcedType: string | undefined
  forcedHandler: FileHandler | undefined
  /** The file is a variant that MultiViews chose, or stands in for a missing one. */
  standsIn: 'variant' | 'fallback' | undefined
  /** What a rule's action has decided. The phase that ran the rule takes it from here. */
  outcome: Status | undefined
}

export interface ApacheRequest extends ServerScope, PassState {
  readonly site: Site
  readonly server: Server
  /** Without a final slash. */
  readonly documentRoot: string
  readonly next: Next
  /** It becomes GET for a subrequest and for an error document. */
  method: string
  /** How many subrequests enclose this one. A subrequest only looks a URL up, and sends nothing. */
  depth: number
  /** The client sent a `%2F` that `uri` has kept, because a route or the config wants it so. */
  hasEncodedSlash: boolean
  /** A path that counts as a route, while another spelling of a route is being checked. */
  wholePath: string | undefined
  /** The error whose document is being looked up, and the first error with the request as it was then. */
  failure: { status: Status; first: { status: Status; request: ApacheRequest } } | undefined
  /** The sections for which access was last checked. */
  checkedSections: Section[] | undefined
  /** The name of the user who has logged in. */
  user: string | undefined
  rewriteRun: RewriteRun | undefined
  /** A rule with `END` has fired, so no RewriteRule runs again, except in a subrequest. */
  hasRewritingEnded: boolean
  /** The groups of the last pattern, for `$1`. */
  match: Match | undefined
  /** The variables whose values hold text from the client. */
  clientVariables: Set<string> | undefined
  /** The `Set-Cookie` values from the flag `CO`, by the cookie's name. */
  cookies: Map<string, string> | undefined
  /** The headers of the response, once there is one. Expressions can read them. */
  response: { status: number; headers: Headers } | undefined
}

export const emptyPassState = (): PassState => ({
  filename: '',
  pathInfo: '',
  entry: 'missing',
  alias: undefined,
  sections: [],
  rewrittenTo: undefined,
  proxy: undefined,
  forcedType: undefined,
  forcedHandler: undefined,
  standsIn: undefined,
  outcome: undefined,
})

export function createRequest(
  scope: ServerScope,
  site: Site,
  server: Server,
  next: Next,
): ApacheRequest {
  // The members are written out, because engines build such a literal far faster than a spread.
  return {
    c: scope.c,
    path: scope.path,
    captures: scope.captures,
    finishers: undefined,
    uri: scope.uri,
    query: scope.query,
    restarts: 0,
    lastFired: -1,
    variables: undefined,
    varyNames: undefined,
    files: scope.files,
    entries: undefined,
    site,
    server,
    documentRoot: server.documentRoot ?? site.main.documentRoot ?? site.root,
    next,
    method: scope.c.method,
    depth: 0,
    hasEncodedSlash: false,
    wholePath: undefined,
    failure: undefined,
    checkedSections: undefined,
    user: undefined,
    rewriteRun: undefined,
    hasRewritingEnded: false,
    match: undefined,
    clientVariables: undefined,
    cookies: undefined,
    response: undefined,
    ...emptyPassState(),
  }
}

/** Returns a copy with variables of its own. Lookups, cookies and `Vary` stay shared. */
export function copyRequest(r: ApacheRequest): ApacheRequest {
  r.entries ??= new Map()
  r.varyNames ??= new Set()
  r.cookies ??= new Map()
  return { ...r, variables: r.variables && new Map(r.variables) }
}

/** Returns the sections that hold what stands directly in the config, outside any container. */
export const serverSections = ({ site, server }: ApacheRequest): Section[] =>
  server === site.main ? [server.section] : [site.main.section, server.section]

/** Reads an environment variable. Apache ignores the case of the name. */
export const getEnv = (r: ApacheRequest, name: string): string | undefined =>
  getVariable(r, name.toUpperCase())

/** Sets an environment variable, or removes it if the value is undefined. */
export function setEnv(
  r: ApacheRequest,
  name: string,
  value: string | undefined,
  isFromClient = false,
): void {
  const key = name.toUpperCase()
  if (value === undefined) r.variables?.delete(key)
  else setVariable(r, key, value)
  if (!isFromClient) return
  r.clientVariables ??= new Set()
  r.clientVariables.add(key.replace(/^(?:REDIRECT_)+/, ''))
}

export const isEnvFromClient = ({ clientVariables }: ApacheRequest, name: string): boolean =>
  clientVariables?.has(name.toUpperCase().replace(/^(?:REDIRECT_)+/, '')) ?? false

/** Returns the outcome that an action has left, and clears it. */
export function takeOutcome(r: ApacheRequest): Status | undefined {
  const { outcome } = r
  r.outcome = undefined
  return outcome
}

export const isRedirect = (status: number): boolean => status >= 300 && status < 400

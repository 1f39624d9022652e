// Builds the URL and the headers that an upstream is sent.
import { hasParentSegment, withinUrlLimit } from '../../../rules/built-path.ts'
import { escapeBytes } from '../../../url/bytes.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import type { Destination, ProxyPass } from '../config/block.ts'
import { type Block, ownList } from '../config/block.ts'
import { type DirectiveTypes, setting } from '../config/loader.ts'
import { FRAMING_HEADER, fillHeader, parseHeader } from '../response/headers.ts'
import { escapePath } from '../response/redirect.ts'
import { type NginxScope, throwClimbing } from '../scope.ts'
import { parseFlag, parseHeaderName, parseSeconds } from '../syntax/values.ts'

// A longer time would overflow a timer, which then fires at once.
const timeout = setting('proxyTimeout', (word) =>
  Math.min(1000 * parseSeconds(word) || Infinity, 2 ** 31 - 1),
)

export const PROXY_REQUEST_DIRECTIVES: DirectiveTypes = {
  proxy_set_header: {
    args: [2, 2],
    load(directive, block, loader) {
      const headers = ownList(block, 'proxyHeaders')
      // The name is cleared first. If `onInvalid` skips the value, a client still cannot supply its own.
      const name = parseHeaderName(directive.args[0] as string)
      headers.push({ directive, name, value: [], isAlways: false })
      headers[headers.length - 1] = parseHeader(directive, loader)
    },
  },
  proxy_pass_request_headers: setting('passesRequestHeaders', parseFlag),
  proxy_pass_request_body: {
    load({ args: [word = ''] }, { directive }) {
      // The subrequest of `auth_request` never has a body, and an `internal` location is where it goes.
      if (parseFlag(word) || directive.block?.some(({ name }) => name === 'internal')) return
      rejectRule(
        'a body can be left out only for auth_request: make the location internal, or remove this line',
      )
    },
  },
  proxy_read_timeout: timeout,
  fastcgi_read_timeout: timeout,
  uwsgi_read_timeout: timeout,
  scgi_read_timeout: timeout,
}

export const speaksHttp = ({ directive }: ProxyPass): boolean => directive.name === 'proxy_pass'

export const runsPhp = (block: Block | undefined): boolean =>
  block?.proxyPass?.directive.name === 'fastcgi_pass'

/** Returns the path and the query for the upstream. */
export function buildTarget(scope: NginxScope, pass: ProxyPass, { uri }: Destination): string {
  const target = escapeBytes(chooseTarget(scope, pass, uri), /[^!-~]|[#\\]/g, 'upper')
  if (hasParentSegment(target.replace(/\?.*/s, ''))) throwClimbing()
  return withinUrlLimit(scope.c, target.startsWith('/') ? target : `/${target}`)
}

function chooseTarget(scope: NginxScope, pass: ProxyPass, uri: string): string {
  // A PHP site runs behind a web server of its own, which needs the URL that the client asked for.
  // After a refusal, and for `auth_request`, that would run the very script that is being guarded.
  if (!speaksHttp(pass) && !scope.isRefused && !scope.outerMethod) return scope.requestUri
  // A URI that is built from variables is sent as it is, without the request's query.
  if (uri && !pass.fixed) return uri
  if (!uri && scope.isUriAsSent) return scope.requestUri
  const replacesPrefix = uri !== '' && !scope.hasLeftLocation
  const rest = replacesPrefix ? scope.uri.slice(pass.prefix.length) : scope.uri
  const isEscaped = scope.isInternal || /^[^?]*%/.test(scope.requestUri)
  const path = (replacesPrefix ? uri : '') + (isEscaped ? escapePath(rest) : rest)
  return scope.query ? `${path}?${scope.query}` : path
}

export function editRequestHeaders(scope: NginxScope, pass: ProxyPass, headers: Headers): void {
  const { proxyHeaders = [], passesRequestHeaders, subFilters } = scope.block.settings
  for (const name of [...headers.keys()]) {
    // Some upstreams read `X_User` as `X-User`, so nginx drops such names.
    const isInvalid = name.includes('_') && !scope.server.settings.allowsUnderscores
    if (isInvalid || (!passesRequestHeaders && !FRAMING_HEADER.test(name))) headers.delete(name)
  }
  if (!speaksHttp(pass)) return

  // The runtime manages the connection, and passes a WebSocket on without `Upgrade` being set.
  const settable = proxyHeaders.filter(({ name }) => !FRAMING_HEADER.test(name))
  for (const { name } of settable) headers.delete(name)
  withoutVary(scope, () => {
    for (const header of settable) {
      const value = fillHeader(header, scope)
      if (value) headers.append(header.name, value)
    }
  })
  if (subFilters || !headers.has('accept-encoding')) headers.set('accept-encoding', 'identity')
}

/** Whether a response depends on the headers that an upstream is sent is for that upstream to say. */
function withoutVary(scope: NginxScope, fillHeaders: () => void): void {
  const varyNames = scope.varyNames && new Set(scope.varyNames)
  const known = new Set(scope.variables?.keys())
  fillHeaders()
  scope.varyNames = varyNames
  // A map's value is forgotten, so that an `add_header` looks it up again and does add to `Vary`.
  for (const name of scope.variables?.keys() ?? []) {
    if (!known.has(name) && name !== 'request_id') scope.variables?.delete(name)
  }
}

// Tells whether a rule that did not load was meant to control access. Deploying the site without
// such a rule would expose what it protects, so an uncertain case counts as access control.

import { readConfig } from '../../formats/caddy/config.ts'
import { containsObject } from '../../formats/caddy/search.ts'
import { findKeyProblems } from '../../formats/netlify/toml-keys.ts'
import { getValue, parseConfigFile, splitPlace } from '../site/config/parse.ts'
import { isInErrorRoutes, parseCaddyServers } from '../site/rules/caddy.ts'
import { readRuleText } from '../site/rules/rule-sets.ts'
import type { InvalidSiteRule, RuleSource } from '../site/types.ts'

/** A rule file in raw form, for looking at an invalid rule and at what surrounds it. */
export interface ParsedRuleFile {
  lines: string[]
  /** The parsed contents of a TOML or JSON file. */
  data: unknown
  /** The keys of a `netlify.toml` that its loader does not know. */
  unknownKeys?: Set<string>
}

export function parseRuleFile(source: RuleSource): ParsedRuleFile {
  const text = readRuleText(source)
  if (source.format === 'caddy') return { lines: [], data: parseCaddyData(text) }
  const hasData = source.format === 'netlify.toml' || source.format === 'vercel.json'
  const data = hasData ? parseConfigFile(source.path) : undefined
  const keyProblems = source.format === 'netlify.toml' ? [...findKeyProblems(Object(data))] : []
  const unknownKeys = new Set(
    keyProblems.filter(({ isUnknown }) => isUnknown).map(({ key }) => key),
  )
  return { lines: text.split(/\r\n?|\n/), data, unknownKeys }
}

/** Places start at the only server, or at the top of the config, so the data has the keys of both. */
function parseCaddyData(text: string): object {
  const onlyServer = parseCaddyServers(text).find(({ prefix }) => prefix === '')
  return { ...readConfig(text), ...onlyServer?.json }
}

/** Returns the part of the file's data at a place such as `routes[3].handle[0]`. */
export const dataAt = ({ data }: ParsedRuleFile, place = ''): unknown =>
  getValue(data, splitPlace(place))

/** Whether a line of `_headers` is a path or a URL, which starts a block of headers. */
export const isHeadersPathLine = (text: string): boolean => /^(?:\/|[a-z]+:\/\/)/i.test(text)

// The keys by which netlify.toml, vercel.json and Caddy's config ask for a guard.
const GUARD_KEY = /^(?:role|basic-auth|rate_limit|mitigate|middleware\w*)$/i
// The top-level keys of vercel.json that put code in front of every request.
const VERCEL_GUARD_KEYS = ['proxy', 'experimentalServicesV2']
const BASIC_AUTH_LINE = /^\s*["']?basic-auth\b/i

/** Whether the rule needs a platform feature that guards paths, such as Netlify's `Role=admin`. */
export function usesPlatformGuard(
  { report, source }: InvalidSiteRule,
  file: ParsedRuleFile,
): boolean {
  const { text, line = 0, place } = report
  switch (source.format) {
    case '_redirects':
      return /\srole=/i.test(text)
    case '_headers':
      // The loader skips the headers under an invalid path without reporting them.
      return isHeadersPathLine(text)
        ? hasBasicAuthBelow(file.lines, line)
        : BASIC_AUTH_LINE.test(text)
    case 'csv':
      return false
    default:
      if (source.format === 'vercel.json' && VERCEL_GUARD_KEYS.includes(place ?? '')) return true
      return hasKey(dataAt(file, place), GUARD_KEY)
  }
}

/** Looks for `Basic-Auth` in the lines after line number `pathLine`, up to the next path. */
function hasBasicAuthBelow(lines: string[], pathLine: number): boolean {
  for (let index = pathLine; index < lines.length; index++) {
    const line = lines[index] as string
    if (/^\s*\//.test(line)) return false
    if (BASIC_AUTH_LINE.test(line)) return true
  }
  return false
}

// Matches a line of `_redirects` that has the status 401, 403, 407 or 451, a forced 404 (which
// hides files), or a condition on a cookie.
const DENYING_REDIRECT = /\s(?:40[137]!?|451!?|404!)(?:\s|$)|\scookie=/i

// Matches the name of a header that carries a credential or the client's address.
const CREDENTIAL_HEADER = /cookie|auth|token|key|secret|password|session|-ip$|forwarded-for/i

const isDenyingStatus = (status: unknown): boolean => /^(?:40[137]|451)/.test(String(status))

/** Whether the rule refuses requests, hides files, or depends on who sends the request. */
export function deniesRequests({ report, source }: InvalidSiteRule, file: ParsedRuleFile): boolean {
  const { text, place = '', cause } = report
  switch (source.format) {
    case '_redirects':
      return DENYING_REDIRECT.test(text)
    case 'netlify.toml':
      return containsObject(
        dataAt(file, place),
        ({ status, force, conditions }) =>
          isDenyingStatus(status) ||
          (Number(status) === 404 && Boolean(force)) ||
          hasKey(conditions, /^cookie$/i),
      )
    case 'vercel.json':
      return vercelRuleDenies(file, place)
    case 'caddy':
      return caddyRuleDenies(file, place, cause)
    default:
      return report.deniesAccess === true
  }
}

function vercelRuleDenies(file: ParsedRuleFile, place: string): boolean {
  const routes = dataAt(file, 'routes')
  // After the first `handle` entry of `routes`, a 404 is the site's error page and hides no file.
  const firstHandle = Array.isArray(routes) ? routes.findIndex((route) => Object(route).handle) : -1
  const routeIndex = Number(/^routes\[(\d+)/.exec(place)?.[1])
  const runsBeforeFiles = firstHandle < 0 || routeIndex < firstHandle
  return containsObject(dataAt(file, place), ({ status, statusCode = status, type, key }) => {
    if (type === 'cookie' || (type === 'header' && CREDENTIAL_HEADER.test(String(key)))) return true
    return isDenyingStatus(statusCode) || (runsBeforeFiles && Number(statusCode) === 404)
  })
}

function caddyRuleDenies(file: ParsedRuleFile, place: string, cause: string): boolean {
  // A route with an invalid matcher never runs, so the whole route is examined.
  const data = dataAt(file, place.replace(/\.match$/, ''))
  // The error routes run only after a request has failed, so a status there refuses nobody.
  if (isInErrorRoutes(place)) return containsObject(data, mayAuthenticate)
  // If a server's name has a dot, the place leads nowhere, and the rule cannot be cleared.
  if (/(?:^|\.)routes\[/.test(place))
    return data === undefined || containsObject(data, caddyObjectDenies)
  // Trusted proxies control access only if some route matches on the client's address.
  if (cause.includes('trustedProxy')) return hasKey(file.data, /^(?:client|remote)_ip$/)
  return GUARDING_SETTING.test(cause)
}

// The loader's errors about client certificates, TLS policies and apps that keep clients out or
// supply the files, and about a server that would be exposed.
const GUARDING_SETTING = /^(?:server option "client_authentication"|TLS option |app |server on )/

// Caddy's handlers that do not authenticate. Any other handler may be a plugin that does.
const NON_AUTH_HANDLER =
  /^(?:subroute|rewrite|headers|vars|encode|static_response|file_server|reverse_proxy|templates|request_body|push|map|log_append|timeouts|tracing|metrics|error)$/

const mayAuthenticate = ({ handler }: Record<string, unknown>): boolean =>
  typeof handler === 'string' && !NON_AUTH_HANDLER.test(handler)

/** Whether one handler or matcher of a Caddy route has a part in access control. */
function caddyObjectDenies(object: Record<string, unknown>): boolean {
  const { handler, status_code: status, abort, hide, header, header_regexp } = object
  if (mayAuthenticate(object) || handler === 'error') return true
  // A `file_server` with its `root` and its `fs` decides which files a request can reach.
  if (handler === 'file_server' || 'root' in object || 'fs' in object) return true
  if (abort || isDenyingStatus(status)) return true
  if (handler === 'static_response' && Number(status) === 404) return true
  // `caddy adapt` adds the Caddyfile itself to every `hide`, so that entry means nothing.
  if (Array.isArray(hide) && hide.some((name) => !/caddyfile/i.test(String(name)))) return true
  const headerNames = Object.keys({ ...Object(header), ...Object(header_regexp) })
  if (CREDENTIAL_HEADER.test(headerNames.join('\n'))) return true
  // `forward_auth` is adapted to a `reverse_proxy` with `handle_response` and a `rewrite`.
  if (object.handle_response && object.rewrite) return true
  if ('remote_ip' in object || 'client_ip' in object) return true
  return /cookie|auth|remote|client_ip/i.test(JSON.stringify(object.expression ?? ''))
}

const hasKey = (data: unknown, pattern: RegExp): boolean =>
  containsObject(data, (object) => Object.keys(object).some((key) => pattern.test(key)))

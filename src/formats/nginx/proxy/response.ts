// What happens to an upstream's response: error pages, `X-Accel-Redirect`, hidden headers, and the
// addresses in `Location` and in cookies.
import { editHeaders } from '../../../http/copy-response.ts'
import { decodeToBytes } from '../../../url/bytes.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import type { ProxyPass } from '../config/block.ts'
import { type Block, ownList } from '../config/block.ts'
import {
  type DirectiveType,
  type DirectiveTypes,
  type Loader,
  ONE_OR_MORE,
  setting,
} from '../config/loader.ts'
import type { Replacement } from '../config/settings.ts'
import { compilePattern, matchPattern } from '../patterns.ts'
import { switchToGet } from '../response/error-page.ts'
import { toHeaderValue } from '../response/headers.ts'
import { toLocation } from '../response/redirect.ts'
import { goTo, type NginxScope, type Outcome, redirectInternally } from '../scope.ts'
import { parseFlag, parseHeaderName } from '../syntax/values.ts'
import { fill } from '../variables/template.ts'
import { speaksHttp } from './request.ts'

export function receive(scope: NginxScope, pass: ProxyPass, response: Response): Outcome {
  const { settings } = scope.block
  const { status, headers } = response
  scope.upstreamHeaders = headers
  scope.upstreamStatus = status
  const intercepts = speaksHttp(pass)
    ? settings.interceptsProxyErrors
    : settings.interceptsFastCgiErrors
  if (intercepts && settings.errorPages?.some(({ statuses }) => statuses.includes(status))) {
    const challenge = status === 401 && headers.get('www-authenticate')
    if (challenge) scope.pendingHeaders = { 'www-authenticate': challenge }
    response.body?.cancel().catch(() => {})
    return status
  }
  const target = headers.get('x-accel-redirect')
  if (target && !settings.ignoredProxyHeaders?.includes('x-accel-redirect')) {
    response.body?.cancel().catch(() => {})
    return followAccelRedirect(scope, target, headers)
  }
  return editHeaders(response, (own) => editResponseHeaders(scope, pass, own))
}

const KEPT_AFTER_ACCEL = ['content-type', 'content-disposition', 'cache-control', 'expires']

/** An upstream that has checked access names an `internal` location, from which the file is sent. */
function followAccelRedirect(scope: NginxScope, target: string, headers: Headers): Outcome {
  const kept = [...headers].filter(([name]) => KEPT_AFTER_ACCEL.includes(name))
  scope.pendingHeaders = { ...scope.pendingHeaders, ...Object.fromEntries(kept) }
  if (target.startsWith('@')) return goTo(scope, target)
  const [, path = '', query] = /^([^?]*)(?:\?(.*))?$/s.exec(target) ?? []
  switchToGet(scope)
  return redirectInternally(scope, decodeToBytes(path), query)
}

function editResponseHeaders(scope: NginxScope, pass: ProxyPass, headers: Headers): void {
  const { hiddenProxyHeaders, passedProxyHeaders, cookieDomains, cookiePaths } =
    scope.block.settings
  for (const name of [...headers.keys()]) {
    const isHidden =
      /^(?:server|x-pad|x-accel-.*)$/.test(name) || hiddenProxyHeaders?.includes(name)
    if (isHidden && !passedProxyHeaders?.includes(name)) headers.delete(name)
  }
  if (!speaksHttp(pass)) return
  const location = headers.get('location')
  const mapped = location && replaceStart(scope, redirectsOf(scope, pass), location)
  if (mapped) headers.set('location', toLocation(scope, mapped))
  if (!cookieDomains && !cookiePaths) return
  const cookies = headers.getSetCookie()
  headers.delete('set-cookie')
  for (const cookie of cookies) headers.append('set-cookie', mapCookie(scope, cookie))
}

/** By default, the URL of a `proxy_pass` without variables is mapped back to its location. */
function redirectsOf({ block }: NginxScope, pass: ProxyPass): Replacement[] {
  // nginx works the default out for the outermost proxied location, and nested ones inherit it.
  let { fixed, prefix } = pass
  let outer: Block | undefined = block
  for (; outer && !Object.hasOwn(outer.settings, 'proxyRedirects'); outer = outer.parent) {
    if (outer.proxyPass?.fixed) ({ fixed, prefix } = outer.proxyPass)
  }
  return block.settings.proxyRedirects.flatMap((rule) => {
    if (rule !== 'default') return rule
    if (!fixed) return []
    const { upstream, uri } = fixed
    return { from: { text: [upstream.address + (uri || '/')] }, to: [uri ? prefix : '/'] }
  })
}

/** Applies the first rule that matches. A text replaces the start of the value, and a regex all of it. */
function replaceStart(scope: NginxScope, rules: Replacement[], value: string): string | undefined {
  for (const { from, to } of rules) {
    if ('regex' in from) {
      if (matchPattern(scope, from.regex, value)) return fill(to, scope)
      continue
    }
    const start = fill(from.text, scope)
    if (value.startsWith(start)) return fill(to, scope) + value.slice(start.length)
  }
  return undefined
}

function mapCookie(scope: NginxScope, cookie: string): string {
  const { cookieDomains = [], cookiePaths = [] } = scope.block.settings
  const mapDomain = (value: string): string | undefined => {
    const bare = (domain: string): string => domain.replace(/^\./, '').toLowerCase()
    const rule = cookieDomains.find(({ from }) =>
      'regex' in from
        ? matchPattern(scope, from.regex, value)
        : bare(fill(from.text, scope)) === bare(value),
    )
    return rule && fill(rule.to, scope)
  }
  return cookie.replace(/(; *(domain|path)=)([^;]*)/gi, (attribute, start, name: string, value) => {
    const mapped =
      name.toLowerCase() === 'path' ? replaceStart(scope, cookiePaths, value) : mapDomain(value)
    return mapped === undefined ? attribute : start + toHeaderValue(mapped)
  })
}

function parseReplacement([from = '', to]: string[], { variables, options }: Loader): Replacement {
  if (to === undefined) rejectRule('write what to replace and its replacement, or off')
  const source = from.replace(/^~\*?/, '')
  return {
    from:
      source === from
        ? { text: variables.parse(from) }
        : { regex: compilePattern(source, from[1] === '*', options.engine) },
    to: variables.parse(to),
  }
}

const replacements = (list: 'proxyRedirects' | 'cookiePaths' | 'cookieDomains'): DirectiveType => ({
  args: [1, 2],
  load({ args }, block, loader) {
    const word = args.length === 1 ? args[0] : undefined
    if (word === 'off') block.settings[list] = []
    else if (word === 'default' && list === 'proxyRedirects') ownList(block, list).push(word)
    else ownList(block, list).push(parseReplacement(args, loader))
  },
})

const headerNames = (list: `${'hidden' | 'passed' | 'ignored'}ProxyHeaders`): DirectiveType => ({
  args: list === 'ignoredProxyHeaders' ? ONE_OR_MORE : [1, 1],
  load({ args }, block) {
    const names = args.map(parseHeaderName)
    ownList(block, list).push(...names)
  },
})

export const PROXY_RESPONSE_DIRECTIVES: DirectiveTypes = {
  proxy_redirect: replacements('proxyRedirects'),
  proxy_cookie_path: replacements('cookiePaths'),
  proxy_cookie_domain: replacements('cookieDomains'),
  ...Object.fromEntries(
    ['proxy', 'fastcgi', 'uwsgi', 'scgi'].flatMap((module) => [
      [`${module}_hide_header`, headerNames('hiddenProxyHeaders')],
      [`${module}_pass_header`, headerNames('passedProxyHeaders')],
      [`${module}_ignore_headers`, headerNames('ignoredProxyHeaders')],
      [
        `${module}_intercept_errors`,
        setting(
          module === 'proxy' ? 'interceptsProxyErrors' : 'interceptsFastCgiErrors',
          parseFlag,
        ),
      ],
    ]),
  ),
}

// Builds the `Location` of a redirect. Unlike nginx, it keeps text from the request from leading to a
// site that the config does not name, or out of a folder.
import { HttpError } from '../../../http/http-error.ts'
import { hasParentSegment, withinUrlLimit } from '../../../rules/built-path.ts'
import { escapeBytes } from '../../../url/bytes.ts'
import { comparableName } from '../../../url/host.ts'
import { type DirectiveTypes, setting } from '../config/loader.ts'
import { type NginxScope, throwClimbing } from '../scope.ts'
import { parseFlag } from '../syntax/values.ts'
import { literalStart, REQUEST_TEXT, shapeOf, type Template } from '../variables/template.ts'

export const REDIRECT_DIRECTIVES: DirectiveTypes = {
  absolute_redirect: setting('hasAbsoluteRedirects', parseFlag),
  server_name_in_redirect: setting('hasServerNameInRedirects', parseFlag),
}

/** Escapes a decoded path as nginx does. */
export const escapePath = (path: string): string =>
  escapeBytes(path, /[^!-~]|["#%<>?\\^`{|}]/g, 'upper')

/** Notes the target of a redirect, and returns its status. `template` is what `url` was built from. */
export function redirectTo(
  scope: NginxScope,
  status: number,
  url: string,
  template: Template,
): number {
  const shape = shapeOf(template, scope)
  // `//cdn.example.com` names another site only if the config writes both slashes, and leaves them be.
  const namesHost =
    literalStart(template).startsWith('//') && !scope.block.settings.hasAbsoluteRedirects
  const scheme = namesHost ? `${scope.c.scheme}:` : ''
  const full = withinUrlLimit(scope.c, scheme + url)
  const location = shape.includes(REQUEST_TEXT) ? checkTarget(scope, full, scheme + shape) : full
  scope.pendingHeaders = { ...scope.pendingHeaders, location }
  return status
}

/**
 * Makes a URL fit for the header, and completes a path. The port is the one that the client used,
 * because the port in `listen` says nothing about where the app runs.
 */
export function toLocation({ c, block, server }: NginxScope, url: string): string {
  const escaped = escapeUrl(url)
  if (!escaped.startsWith('/')) return escaped
  const { hasAbsoluteRedirects, hasServerNameInRedirects } = block.settings
  if (!hasAbsoluteRedirects || !c.host) return c.base + escaped.replace(/^\/+/, '/')
  const name =
    hasServerNameInRedirects && /^\.?([a-z\d][\w.-]*)$/.exec(server.names?.[0] ?? '')?.[1]
  return `${c.scheme}://${name && name !== comparableName(c.host) ? name : c.host}${c.base}${escaped}`
}

/** Browsers read a backslash as a slash, and skip tabs and line breaks. */
const escapeUrl = (url: string): string => escapeBytes(url, /[^!-~]|\\/g, 'upper')

const SCHEME_AND_HOST = /^([a-z][a-z\d+.-]*:)(?:\/\/([^/?#]*))?/i

function checkTarget(scope: NginxScope, built: string, shape: string): string {
  const { c } = scope
  const url = escapeUrl(built)
  const pathOf = (text: string): string => text.replace(/[?#].*/s, '')
  if (hasParentSegment(pathOf(url)) && !hasParentSegment(pathOf(shape))) throwClimbing()
  const [origin, scheme = '', host] = SCHEME_AND_HOST.exec(url) ?? []
  if (origin === undefined) return url
  // The config has written a URL of another kind, such as `mailto:`.
  if (host === undefined && !/^https?:/i.test(scheme) && shape.startsWith(scheme)) return url

  const hostShape = /^[^/?#]*\/\/([^/?#]*)/.exec(shape)?.[1] ?? REQUEST_TEXT
  const hasKnownScheme = /^https?:$/i.test(scheme) || shape.startsWith(scheme)
  if (
    !hasKnownScheme ||
    !host ||
    !isNamedHost(host.toLowerCase(), hostShape.toLowerCase(), c.host)
  ) {
    throw new HttpError(400, 'The request would be redirected to another site')
  }
  // Under a mount, `https://$host$request_uri` has to lead back under the mount's prefix.
  const isOwnSite = c.base !== '' && hostShape.startsWith(REQUEST_TEXT)
  return isOwnSite ? origin + c.base + url.slice(origin.length) : url
}

/**
 * Whether a host is one that its shape allows. Text from the request may be any name under a domain
 * that the config writes out, as in `$lang.example.com`. Otherwise it must come from the request's own
 * host, as in `www.$host`, or in `$1` after `$host ~ ^www\.(.*)`.
 */
function isNamedHost(host: string, hostShape: string, requestHost: string): boolean {
  // In `example.com$1`, the text at the end has to be the path.
  const shape = hostShape.replace(/\0+/g, REQUEST_TEXT).replace(/(?<=[\w\]])\0$/, '')
  if (!shape.includes(REQUEST_TEXT)) return host === shape
  if (!/^(?:[\w.-]{1,255}|\[[\da-f:.]+\])(?::\d*)?$/.test(host)) return false
  const name = comparableName(host.replace(/:$/, ''))
  const pieces = shape.replace(/:[\d\0]*$/, '').split(REQUEST_TEXT)
  const [start = '', end = ''] = [pieces[0], pieces.at(-1)]
  if (pieces.length === 1) return name === start
  if (!name.startsWith(start) || !name.endsWith(end)) return false
  if (/\.[^.]+\.[^.]+$/.test(end)) return true
  const inserted = name.slice(start.length, name.length - end.length)
  const own = `.${comparableName(requestHost)}`
  return end === '' ? own.endsWith(`.${inserted}`) : own.includes(`.${inserted}.`)
}

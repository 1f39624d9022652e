// The variables that nginx itself provides.
import { getCookie } from '../../../http/headers.ts'
import { getVariable, readVaryingHeader, setVariable } from '../../../rules/passes/scope.ts'
import { textToBytes } from '../../../url/bytes.ts'
import { comparableName, hostname } from '../../../url/host.ts'
import { readCredentials } from '../../passwords/credentials.ts'
import { clientAddress } from '../access/addresses.ts'
import { isValidReferer } from '../access/referers.ts'
import { diskPathOf, documentRoot } from '../content/disk-paths.ts'
import type { NginxScope } from '../scope.ts'
import type { Variable } from './template.ts'

type Reader = (scope: NginxScope) => string

/** Most runtimes give a header's value as bytes, but workerd decodes it. */
const asBytes = (value: string | null | undefined): string =>
  value && /[^\0-\xff]/.test(value) ? textToBytes(value) : (value ?? '')

const header = (scope: NginxScope, name: string): string => asBytes(readVaryingHeader(scope, name))

/** The client chooses these values, or a part of them. */
const FROM_REQUEST: Record<string, Reader> = {
  uri: ({ uri }) => uri,
  document_uri: ({ uri }) => uri,
  request_uri: ({ requestUri }) => requestUri,
  args: ({ query }) => query ?? '',
  query_string: ({ query }) => query ?? '',
  host: ({ c }) => comparableName(c.host),
  ssl_server_name: ({ c }) => (c.scheme === 'https' ? comparableName(c.host) : ''),
  request_method: ({ c, outerMethod }) => outerMethod ?? c.method,
  request: ({ c, requestUri }) => `${c.sent.method} ${requestUri} HTTP/1.1`,
  request_filename: (scope) => diskPathOf(scope) ?? '',
  document_root: documentRoot,
  realpath_root: documentRoot,
  fastcgi_script_name: ({ uri }) => /^.+?\.php(?=\/)/s.exec(uri)?.[0] ?? uri,
  fastcgi_path_info: ({ uri }) => /^.+?\.php(\/.*)$/s.exec(uri)?.[1] ?? '',
  content_type: (scope) => header(scope, 'content-type'),
  content_length: ({ c }) => c.request.headers.get('content-length') ?? '',
  remote_user: ({ c }) => textToBytes(readCredentials(c.request.headers)?.name ?? ''),
  remote_addr: clientAddress,
  // This is used as a key for `limit_req_zone`, for which the address as text does as well.
  binary_remote_addr: clientAddress,
  realip_remote_addr: ({ c }) => c.clientIp ?? '',
  proxy_add_x_forwarded_for: (scope) =>
    [header(scope, 'x-forwarded-for'), clientAddress(scope)].filter(Boolean).join(', '),
}

const TRUSTED: Record<string, Reader> = {
  scheme: ({ c }) => c.scheme,
  https: ({ c }) => (c.scheme === 'https' ? 'on' : ''),
  // The version is not known here. Configs test whether this is empty, to redirect to https.
  ssl_protocol: ({ c }) => (c.scheme === 'https' ? 'TLS' : ''),
  is_args: ({ query }) => (query ? '?' : ''),
  server_name: ({ server }) => server.names?.[0]?.replace(/^\./, '') ?? '',
  server_port: ({ c }) => portOf(c.host) || (c.scheme === 'https' ? '443' : '80'),
  request_port: ({ c }) => portOf(c.host),
  is_request_port: ({ c }) => (portOf(c.host) ? ':' : ''),
  server_protocol: () => 'HTTP/1.1',
  proxy_host: (scope) => getVariable(scope, 'proxy_host') ?? '',
  proxy_port: (scope) => portOf(getVariable(scope, 'proxy_host') ?? '') || '80',
  status: ({ sent }) => String(sent?.status ?? '000'),
  upstream_status: ({ upstreamStatus }) => String(upstreamStatus ?? ''),
  invalid_referer: (scope) => (isValidReferer(scope) ? '' : '1'),
  msec: () => (Date.now() / 1000).toFixed(3),
  time_iso8601: () => `${new Date().toISOString().slice(0, 19)}+00:00`,
  time_local: () =>
    new Date().toUTCString().replace(/^.{5}(..) (...) (\d+) (.{8}).*/, '$1/$2/$3:$4 +0000'),
  date_gmt: () => new Date().toUTCString(),
  request_id(scope) {
    const id = getVariable(scope, 'request_id') ?? crypto.randomUUID().replaceAll('-', '')
    setVariable(scope, 'request_id', id)
    return id
  },
}

const portOf = (host: string): string => host.slice(hostname(host).length + 1)

/** These describe nginx's process, connection or cache, so they are always empty here. */
const ALWAYS_EMPTY =
  /^(?:hostname|pid|nginx_version|pipe|connection(?:_requests|_time)?|server_addr|remote_port|request_(?:time|length|body|completion)|(?:body_)?bytes_sent|gzip_ratio|http[23]|limit_rate|limit_(?:req|conn)_status|upstream_(?:addr|cache_status|\w+_time)|proxy_protocol_(?:addr|port)|ssl_(?:cipher|early_data|session_id|session_reused))$/

/** The variables whose name ends in that of a header, a cookie or a query parameter. */
const FAMILIES: Record<string, (name: string) => Reader> = {
  http: (name) => {
    const dashed = name.replaceAll('_', '-')
    return (scope) =>
      header(scope, dashed) || (scope.server.settings.allowsUnderscores ? header(scope, name) : '')
  },
  sent_http: (name) => (scope) => asBytes(scope.sent?.headers.get(name.replaceAll('_', '-'))),
  upstream_http: (name) => (scope) =>
    asBytes(scope.upstreamHeaders?.get(name.replaceAll('_', '-'))),
  cookie: (name) => (scope) =>
    header(scope, 'cookie') && asBytes(getCookie(scope.c.request.headers, name)),
  arg: (name) => {
    const pair = new RegExp(`(?:^|&)${name}=([^&]*)`, 'i')
    return ({ query }) => pair.exec(query ?? '')?.[1] ?? ''
  },
}

export function builtInVariable(name: string): Variable | undefined {
  if (Object.hasOwn(FROM_REQUEST, name)) return { name, read: FROM_REQUEST[name] as Reader }
  if (Object.hasOwn(TRUSTED, name)) return { name, read: TRUSTED[name] as Reader, isTrusted: true }
  if (ALWAYS_EMPTY.test(name)) return { name, read: () => '' }
  const [, family, member] = /^(http|sent_http|upstream_http|cookie|arg)_(\w+)$/.exec(name) ?? []
  const read = family && member && FAMILIES[family]?.(member)
  return read ? { name, read } : undefined
}

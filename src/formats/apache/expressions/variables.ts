// This folder holds what several modules can read from a request. This file has the server variables,
// such as `%{REQUEST_URI}`. parse.ts reads the expressions of `<If>`, with words.ts and operators.ts.
import { isToken } from '../../../config/checks.ts'
import { readVaryingHeader } from '../../../rules/passes/scope.ts'
import { hostname } from '../../../url/host.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { sentTarget } from '../../upstreams/index.ts'
import { contentTypeOf } from '../modules/mime.ts'
import type { ApacheRequest } from '../request/request.ts'

/** Reads a byte string from a request. */
export type Reader = (r: ApacheRequest) => string

/** Reads a request header, and notes it for `Vary`. */
export function headerReader(name: string): Reader {
  if (!isToken(name)) rejectRule(`"${name}" is no header name: write one like User-Agent`)
  return (r) => readVaryingHeader(r, name) ?? ''
}

const time =
  (start: number, end: number): Reader =>
  () =>
    new Date().toISOString().replace(/\D/g, '').slice(start, end)

const isHttps = (r: ApacheRequest): boolean => r.c.scheme === 'https'
const clientAddress: Reader = (r) => r.c.clientIp ?? ''
const filename: Reader = (r) => r.filename || r.uri
const port: Reader = (r) => /:(\d+)$/.exec(r.c.host)?.[1] ?? (isHttps(r) ? '443' : '80')

/** The request line. Under a mount it lacks the prefix, as every path here does. */
function requestLine({ c }: ApacheRequest): string {
  const sent = sentTarget(c)
  const rest = sent.startsWith(c.base) ? sent.slice(c.base.length) : c.path + c.search
  return `${c.method} ${rest.startsWith('/') ? '' : '/'}${rest} HTTP/1.1`
}

/** The variables that name the site itself, or whose value the client cannot choose freely. */
const OWN_VARIABLES: Record<string, Reader> = {
  HTTP_HOST: (r) => r.c.host,
  SERVER_NAME: (r) => hostname(r.c.host),
  SERVER_PORT: port,
  HTTPS: (r) => (isHttps(r) ? 'on' : 'off'),
  REQUEST_SCHEME: (r) => r.c.scheme,
  DOCUMENT_ROOT: (r) => r.documentRoot,
  CONTEXT_DOCUMENT_ROOT: (r) => r.alias?.directory ?? r.documentRoot,
  CONTEXT_PREFIX: (r) => r.alias?.prefix ?? '',
  REMOTE_ADDR: clientAddress,
  REMOTE_HOST: clientAddress,
  CONN_REMOTE_ADDR: clientAddress,
  IPV6: (r) => (clientAddress(r).includes(':') ? 'on' : 'off'),
  IS_SUBREQ: (r) => String(r.depth > 0),
  SERVER_PROTOCOL: () => 'HTTP/1.1',
  SERVER_SOFTWARE: () => 'Apache',
  HTTP2: () => 'off',
  AUTH_TYPE: (r) => (r.user === undefined ? '' : 'Basic'),
  REQUEST_STATUS: (r) => String(r.response?.status ?? r.failure?.status.status ?? 200),
  TIME: time(0, 14),
  TIME_YEAR: time(0, 4),
  TIME_MON: time(4, 6),
  TIME_DAY: time(6, 8),
  TIME_HOUR: time(8, 10),
  TIME_MIN: time(10, 12),
  TIME_SEC: time(12, 14),
  TIME_WDAY: () => String(new Date().getUTCDay()),
}

const CLIENT_VARIABLES: Record<string, Reader> = {
  REQUEST_URI: (r) => r.uri,
  DOCUMENT_URI: (r) => r.uri,
  REQUEST_FILENAME: filename,
  SCRIPT_FILENAME: filename,
  PATH_INFO: (r) => r.pathInfo,
  QUERY_STRING: (r) => r.query ?? '',
  REQUEST_METHOD: (r) => r.method,
  THE_REQUEST: requestLine,
  REMOTE_USER: (r) => r.user ?? '',
  CONTENT_TYPE: (r) => r.response?.headers.get('content-type') ?? contentTypeOf(r) ?? '',
}

const HEADER_VARIABLES: Record<string, string> = {
  HTTP_ACCEPT: 'Accept',
  HTTP_COOKIE: 'Cookie',
  HTTP_FORWARDED: 'Forwarded',
  HTTP_PROXY_CONNECTION: 'Proxy-Connection',
  HTTP_REFERER: 'Referer',
  HTTP_USER_AGENT: 'User-Agent',
}

const UNAVAILABLE =
  /^(?:SSL[_:]|LA-[UF]:|SERVER_ADDR$|REMOTE_(?:PORT|IDENT)$|SCRIPT_(?:USER|GROUP)$)/

/** Returns the reader of a variable, or undefined if Apache has no variable of that name. */
export function findVariable(written: string): Reader | undefined {
  const name = written.toUpperCase()
  if (UNAVAILABLE.test(name)) {
    rejectRule(`%{${written}} has no value here: test something else, or remove the line`)
  }
  const header = HEADER_VARIABLES[name]
  return header ? headerReader(header) : (OWN_VARIABLES[name] ?? CLIENT_VARIABLES[name])
}

export const isOwnVariable = (name: string): boolean => name.toUpperCase() in OWN_VARIABLES

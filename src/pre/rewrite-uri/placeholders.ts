import { isToken } from '../../config/options.ts'
import type { RequestLine } from '../../http/request-line.ts'
import {
  pathToQuery,
  queryToPath,
  queryValueToPath,
  textToPath,
  textToQuery,
} from '../../url/encode.ts'
import { hostname } from '../../url/host.ts'
import { parseQuery } from '../../url/query.ts'
import type { Scope } from './types.ts'

type Read = (scope: Scope) => string

export interface Placeholder {
  /** Its value, percent-encoded as in a path, so that no byte is lost on the way anywhere. */
  read: Read
  /** What it gives in a path instead, for a value that is URL text already. */
  inPath?: Read
  /** The query that it carries after a `?`. */
  search?: Read
  /** The pairs that it gives where a query key would stand. */
  pairs?: Read
}

const SHORT_FORMS: [RegExp, string][] = [
  [/^(orig_)?path(\..+)?$/, '$1uri.path$2'],
  [/^(orig_)?(dir|file(?:\.base|\.ext)?)$/, '$1uri.path.$2'],
  [/^(orig_)?query(\..+)?$/, '$1uri.query$2'],
  [/^(orig_)?\?query$/, '$1uri.prefixed_query'],
  [/^%(path|query)$/, 'uri.$1_escaped'],
  [/^%uri$/, 'uri_escaped'],
  [/^labels\./, 'host.$&'],
  [/^(?:remote_host|client_ip|http\.vars\.client_ip)$/, 'remote.host'],
]

const text = (read: Read): Placeholder => ({ read: (scope) => textToPath(read(scope)) })
const escaped = (read: Read): Placeholder => ({ ...text(read), inPath: read })

/** Undefined for a name that is not known. */
export function placeholderFor(
  written: string,
  captureNames: Set<string>,
): Placeholder | undefined {
  const capture = /^(?:http\.regexp|re)\.(.+)$/.exec(written)?.[1]
  if (capture) {
    return captureNames.has(capture)
      ? { read: ({ captures }) => captures.get(capture) ?? '' }
      : undefined
  }
  const short = SHORT_FORMS.find(([form]) => form.test(written))
  const name = short ? written.replace(...short) : written.replace(/^http\.request\./, '')
  const [, orig, part = ''] = /^(orig_)?(.*)$/s.exec(name) ?? []
  const line = ({ c }: Scope): RequestLine => (orig ? c.original : c)
  if (part === 'method') return text((scope) => line(scope).method)
  return part.startsWith('uri') ? uriPlaceholder(part, line) : requestPlaceholder(name)
}

function uriPlaceholder(
  name: string,
  line: (scope: Scope) => RequestLine,
): Placeholder | undefined {
  const path: Read = (scope) => line(scope).path
  const search: Read = (scope) => line(scope).search
  const query: Read = (scope) => search(scope).slice(1)
  const file: Read = (scope) => path(scope).slice(path(scope).lastIndexOf('/') + 1)
  const extension: Read = (scope) => /\.[^.]*$/.exec(file(scope))?.[0] ?? ''
  const withoutEnd = (whole: Read, end: Read): Placeholder => ({
    read: (scope) => whole(scope).slice(0, whole(scope).length - end(scope).length),
  })

  const [, segment, key] = /^uri\.(?:path\.(\d+)|query\.(.+))$/s.exec(name) ?? []
  if (segment) return { read: (scope) => path(scope).split('/')[Number(segment) + 1] ?? '' }
  if (key) return { read: (scope) => valuesOf(search(scope), key) }
  return new Map<string, Placeholder>([
    ['uri', { ...text((scope) => path(scope) + search(scope)), inPath: path, search }],
    ['uri.path', { read: path }],
    ['uri.path.dir', withoutEnd(path, file)],
    ['uri.path.file', { read: file }],
    ['uri.path.file.base', withoutEnd(file, extension)],
    ['uri.path.file.ext', { read: extension }],
    ['uri.query', { ...text(query), inPath: (scope) => queryToPath(query(scope)), pairs: query }],
    ['uri.prefixed_query', { ...text(search), inPath: () => '', search }],
    ['uri_escaped', escaped((scope) => textToQuery(path(scope) + search(scope)))],
    ['uri.path_escaped', escaped((scope) => pathToQuery(path(scope)))],
    ['uri.query_escaped', escaped((scope) => textToQuery(query(scope)))],
  ]).get(name)
}

const valuesOf = (search: string, key: string): string =>
  parseQuery(search)
    .filter((pair) => pair.key === key)
    .map((pair) => queryValueToPath(pair.encodedValue))
    .join(',')

function requestPlaceholder(name: string): Placeholder | undefined {
  const [, label, header, cookie] =
    /^(?:host\.labels\.(\d+)|header\.(.+)|cookie\.(.+))$/.exec(name) ?? []
  if (label) {
    return text(
      ({ c }) =>
        hostname(c.host)
          .split('.')
          .at(-1 - Number(label)) ?? '',
    )
  }
  if (header?.toLowerCase() === 'host') return text(({ c }) => c.host)
  if (isToken(header)) return text(({ c }) => c.request.headers.get(header) ?? '')
  if (cookie) return text(({ c }) => cookieValue(c.request.headers.get('cookie') ?? '', cookie))
  return new Map([
    ['scheme', text(({ c }) => c.scheme)],
    ['host', text(({ c }) => hostname(c.host))],
    ['port', text(({ c }) => c.host.slice(hostname(c.host).length + 1))],
    ['hostport', text(({ c }) => c.host)],
    ['remote.host', text(({ c }) => c.clientIp ?? '')],
  ]).get(name)
}

function cookieValue(header: string, name: string): string {
  const start = `${name.toLowerCase()}=`
  const pairs = header.split(';').map((pair) => pair.trim())
  const found = pairs.find((pair) => pair.toLowerCase().startsWith(start))
  return found?.slice(start.length).replace(/^"(.*)"$/, '$1') ?? ''
}

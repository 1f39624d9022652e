import { invalid } from '../tree/invalid.ts'
import { createRecord } from '../tree/search.ts'
import { canonicalHost } from '../url/host.ts'
import { canonicalPath } from '../url/path.ts'
import { canonicalSearch } from '../url/search.ts'
import { canonicalUrl, PLAIN_URL } from '../url/url.ts'
import { HttpError } from './http-error.ts'
import type { Mount } from './mount.ts'
import { canonicalMethod } from './options.ts'
import { peerAddress } from './peer.ts'
import { rebuildRequest } from './rebuild-request.ts'
import type { Table } from './table.ts'
import type { Context, ExecutionCtx, RequestLine } from './types.ts'

export function malformed(): never {
  throw new HttpError(400, 'Malformed URL')
}

/**
 * The one implementation of `Context`, where its members are described. It keeps the URL as one
 * canonical string, and cuts out only the parts that somebody asks for.
 */
export class RequestContext implements Context {
  declare readonly table: Table
  declare readonly request: Request
  declare readonly env: unknown
  declare readonly executionCtx: ExecutionCtx | undefined
  declare readonly mount: Mount | undefined
  declare href: string
  declare pathStart: number
  declare pathEnd: number
  declare mayHaveEscapes: boolean
  declare route: string | undefined
  declare params: Record<string, string>
  declare keepTrailingSlash: boolean | undefined
  declare trace?: (rule: string) => void
  declare error: unknown
  #method: string
  #state?: object
  #url?: URL
  #query?: URLSearchParams
  #clientIp?: string

  /** Throws an HttpError for a URL that is malformed or too long. */
  constructor(table: Table, request: Request, env?: unknown, ctx?: ExecutionCtx, mount?: Mount) {
    const { url, method } = mount ?? request
    if (url.length > (table.options.maxUrlLength ?? 16384)) throw new HttpError(414, 'URL Too Long')
    this.table = table
    this.request = request
    this.env = env
    this.executionCtx = ctx
    this.mount = mount
    this.route = undefined
    this.params = createRecord()
    this.keepTrailingSlash = mount?.outer.keepTrailingSlash
    // Runtimes make the method anew for each request, and a constant is quicker to look up.
    this.#method = method === 'GET' ? 'GET' : method.toUpperCase()
    this.mayHaveEscapes = !PLAIN_URL.test(url)
    this.#locate(
      this.mayHaveEscapes ? (canonicalUrl(url, table.decodesSlashes) ?? malformed()) : url,
    )
  }

  #locate(href: string): void {
    const queryStart = href.indexOf('?')
    this.href = href
    this.pathStart = href.indexOf('/', href[4] === 's' ? 8 : 7)
    this.pathEnd = queryStart < 0 ? href.length : queryStart
  }

  #write(
    scheme: string,
    host: string,
    path: string = this.path,
    search: string = this.search,
  ): void {
    this.#url = this.#query = undefined
    this.mayHaveEscapes ||= path.includes('%')
    this.#locate(`${scheme}://${host}${path}${search}`)
  }

  get method(): string {
    return this.#method
  }
  set method(value: string) {
    this.#method = canonicalMethod(value)
  }

  get scheme(): string {
    return this.href[4] === 's' ? 'https' : 'http'
  }
  set scheme(value: string) {
    if (value !== 'http' && value !== 'https') invalid('scheme', value, 'use "http" or "https"')
    this.#write(value, canonicalHost(this.host, value) ?? '')
  }

  get host(): string {
    return this.href.slice(this.scheme.length + 3, this.pathStart)
  }
  set host(value: string) {
    const host = value === '' ? value : canonicalHost(value, this.scheme)
    this.#write(this.scheme, host ?? invalid('host', value, 'use one like "example.com:8080"'))
  }

  get path(): string {
    return this.href.slice(this.pathStart, this.pathEnd)
  }
  set path(value: string) {
    this.#write(
      this.scheme,
      this.host,
      canonicalPath(value, this.table.decodesSlashes) ?? malformed(),
    )
  }

  get search(): string {
    return this.href.slice(this.pathEnd)
  }
  set search(value: string) {
    this.#write(this.scheme, this.host, this.path, canonicalSearch(value))
  }

  get url(): URL {
    // The URL standard needs a host, and refuses some that are well-formed text, like 1.2.3.4.5.
    const href = this.host ? this.href : this.href.replace('//', '//localhost')
    return (this.#url ??= URL.parse(href) ?? malformed())
  }

  get query(): URLSearchParams {
    return (this.#query ??= new URLSearchParams(this.search))
  }

  get original(): RequestLine {
    const { method, scheme, host, path, search } = new RequestContext(
      this.table,
      (this.mount ?? this.request) as Request,
    )
    return { method, scheme, host, path, search }
  }

  get state(): object {
    return (this.#state ??= createRecord())
  }

  get clientIp(): string | undefined {
    return (this.#clientIp ??= peerAddress(this))
  }
  set clientIp(value: string | undefined) {
    this.#clientIp = value
  }

  waitUntil(promise: Promise<unknown>): void {
    const logged = promise.catch(console.error)
    this.executionCtx?.waitUntil(logged)
  }

  toRequest(): Request {
    return rebuildRequest(this)
  }
}

/** The table of the router that made a context. */
export const tableOf = (c: Context): Table => (c as RequestContext).table

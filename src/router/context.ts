import { invalid } from '../tree/invalid.ts'
import { createRecord } from '../tree/record.ts'
import { canonicalHost } from '../url/host.ts'
import { canonicalPath, PLAIN_PATH } from '../url/path.ts'
import { canonicalSearch } from '../url/search.ts'
import { canonicalUrl, PLAIN_URL } from '../url/url.ts'
import { HttpError } from './http-error.ts'
import type { Mount } from './mount.ts'
import { canonicalMethod } from './options.ts'
import { peerAddress } from './peer.ts'
import { rebuildRequest } from './rebuild-request.ts'
import type { Table } from './table.ts'
import type { Context, ExecutionCtx, RequestLine } from './types.ts'

export const MAX_URL_LENGTH = 16384

export function malformed(): never {
  throw new HttpError(400, 'Malformed URL')
}

/**
 * The one implementation of `Context`, where its members are described. It keeps the canonical
 * URL whole, and cuts out only the parts that somebody asks for.
 */
export class RequestContext implements Context {
  declare readonly table: Table
  declare readonly request: Request
  declare readonly env: unknown
  declare readonly executionCtx: ExecutionCtx | undefined
  declare readonly mount: Mount | undefined
  /** The path stands in it from `pathStart` to `pathEnd`. */
  declare text: string
  declare pathStart: number
  declare pathEnd: number
  /** The URL, or the path last written, passed the quick test: nothing in it needs decoding. */
  declare isPlain: boolean
  declare route: string | undefined
  declare params: Record<string, string>
  declare keepTrailingSlash: boolean | undefined
  declare trace?: (rule: string) => void
  declare error: unknown
  #method: string
  /** A URL with the current scheme, host and query. Its path does not count. */
  #frame: string
  #state?: object
  #url?: URL
  #query?: URLSearchParams
  #clientIp?: string

  /** Throws an HttpError for a URL that is malformed or too long. */
  constructor(table: Table, request: Request, env?: unknown, ctx?: ExecutionCtx, mount?: Mount) {
    const { url, method } = mount ?? request
    if (url.length > (table.options.maxUrlLength ?? MAX_URL_LENGTH)) {
      throw new HttpError(414, 'URL Too Long')
    }
    this.table = table
    this.request = request
    this.env = env
    this.executionCtx = ctx
    this.mount = mount
    this.route = undefined
    this.params = createRecord()
    this.keepTrailingSlash = mount?.outer.keepTrailingSlash
    this.#method = canonicalMethod(method)
    this.isPlain = PLAIN_URL.test(url)
    const href = this.isPlain ? url : (canonicalUrl(url, table.decodesSlashes) ?? malformed())
    const queryStart = href.indexOf('?')
    this.#frame = this.text = href
    this.pathStart = href.indexOf('/', href[4] === 's' ? 8 : 7)
    this.pathEnd = queryStart < 0 ? href.length : queryStart
  }

  get method(): string {
    return this.#method
  }
  set method(value: string) {
    this.#method = canonicalMethod(value)
  }

  get scheme(): string {
    return this.#frame[4] === 's' ? 'https' : 'http'
  }
  set scheme(value: string) {
    if (value !== 'http' && value !== 'https') invalid('scheme', value, 'use "http" or "https"')
    this.#frame = `${value}://${canonicalHost(this.host, value) ?? ''}/${this.search}`
  }

  get host(): string {
    const start = this.scheme.length + 3
    return this.#frame.slice(start, this.#frame.indexOf('/', start))
  }
  set host(value: string) {
    const host = value === '' ? value : canonicalHost(value, this.scheme)
    this.#frame = `${this.scheme}://${host ?? invalid('host', value, 'use one like "example.com:8080"')}/${this.search}`
  }

  get path(): string {
    return this.text.slice(this.pathStart, this.pathEnd)
  }
  set path(value: string) {
    const isPlain = PLAIN_PATH.test(value)
    this.text = isPlain ? value : (canonicalPath(value, this.table.decodesSlashes) ?? malformed())
    this.pathStart = 0
    this.pathEnd = this.text.length
    this.isPlain = isPlain
  }

  get search(): string {
    const start = this.#frame.indexOf('?')
    return start < 0 ? '' : this.#frame.slice(start)
  }
  set search(value: string) {
    this.#frame = `${this.scheme}://${this.host}/${canonicalSearch(value)}`
    this.#query = undefined
  }

  get href(): string {
    return `${this.scheme}://${this.host}${this.path}${this.search}`
  }

  get url(): URL {
    // The URL standard needs a host, and refuses some that are well-formed text, like 1.2.3.4.5.
    const href = this.host ? this.href : this.href.replace('//', '//localhost')
    if (this.#url?.href !== href) this.#url = URL.parse(href) ?? malformed()
    return this.#url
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

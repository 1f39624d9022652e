// The settings of a block. The parser of each directive writes them, and the phases read them.
import type { Layer } from '../../../router/layer.ts'
import type { Regex } from '../../../rules/regex/compile.ts'
import type { IpRange } from '../../../url/ip.ts'
import type { PasswordFile } from '../../passwords/index.ts'
import type { Directive } from '../syntax/parse.ts'
import type { Template } from '../variables/template.ts'

/** The settings that a block inherits, unless it has the directive itself. */
export interface Settings {
  /** A directive that may control access could not be loaded, so every request gets 403. */
  closedBy?: Directive
  rejectsTls?: boolean
  mergesSlashes: boolean
  allowsUnderscores?: boolean

  isInternal?: boolean
  addressRules?: AddressRule[]
  /** Undefined for `auth_basic off`. */
  authBasic?: { directive: Directive; realm: Template } | undefined
  passwordFile?: PasswordFile
  authRequest?: { directive: Directive; uri: string } | undefined
  authRequestVariables?: { name: string; value: Template }[]
  satisfy: 'all' | 'any'
  trustedProxies?: IpRange[]
  realIpHeader: string
  isRealIpRecursive?: boolean
  validReferers?: RefererTest[]
  /** Undefined for `client_max_body_size 0`. */
  bodyLimit: BodyLimit | undefined
  requestLimits?: RequestLimit[]
  requestLimitStatus: number
  isRequestLimitDryRun?: boolean

  root: Root
  indexes: Template[]
  listsFolders?: boolean

  proxyHeaders?: Header[]
  passesRequestHeaders: boolean

  /** In milliseconds. */
  proxyTimeout?: number | undefined
  interceptsProxyErrors?: boolean
  interceptsFastCgiErrors?: boolean
  hiddenProxyHeaders?: string[]
  passedProxyHeaders?: string[]
  ignoredProxyHeaders?: string[]
  proxyRedirects: (Replacement | 'default')[]
  cookiePaths?: Replacement[]
  cookieDomains?: Replacement[]

  errorPages?: ErrorPage[]
  hasRecursiveErrorPages?: boolean
  hasAbsoluteRedirects: boolean
  hasServerNameInRedirects?: boolean
  headers?: Header[]
  expires?: Expires
  sendsEtag: boolean
  types: MediaTypes
  defaultType: string
  charset?: string | undefined
  charsetTypes: string[]
  subFilters?: SubFilter[]
  subFilterTypes: string[]
  replacesOnce: boolean
}

export interface AddressRule {
  directive: Directive
  allows: boolean
  range: IpRange | 'all'
}

export interface BodyLimit {
  maxBytes: number
  layer: Layer
}

export interface Zone {
  key: Template
  /** The milliseconds between two requests at the zone's rate. */
  interval: number
  /** The `limit_req` directives of a zone share their counts if they have the same settings. */
  layers: Map<string, Layer>
}

export interface RequestLimit {
  zone: Zone
  layer: Layer
}

export interface Root {
  /** Undefined for nginx's default. */
  directive?: Directive
  path: Template
  /** For an `alias`: the prefix of the URL's path that it replaces, or 'all' in a regex location. */
  replaces?: { prefix: string } | 'all'
}

/** The two arguments of `proxy_redirect`, `proxy_cookie_path` or `proxy_cookie_domain`. */
export interface Replacement {
  from: { text: Template } | { regex: Regex }
  to: Template
}

export interface ErrorPage {
  directive: Directive
  statuses: number[]
  /** The status after `=`. It is 0 for a bare `=`, with which the page's own status counts. */
  newStatus: number | undefined
  target: Template
}

export interface Header {
  directive: Directive
  /** In lower case. */
  name: string
  value: Template
  isAlways: boolean
}

export interface Expires {
  value: Template
  /** The time counts from the file's last change, and not from now. */
  isFromModified: boolean
}

export interface MediaTypes {
  byExtension: Map<string, string>
  /** The block includes `mime.types`, for which the table of `serveFiles` stands. */
  hasStockTypes: boolean
}

export interface SubFilter {
  from: Template
  to: Template
}

/** One argument of `valid_referers`. */
export type RefererTest = (referer: string | null, serverNames: string[]) => boolean

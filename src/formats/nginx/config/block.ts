// What a loaded config consists of: servers, which hold blocks, which have settings.
import type { IpRange } from '../../../url/ip.ts'
import type { PasswordFile } from '../../passwords/index.ts'
import type { AddressRule } from '../access/addresses.ts'
import type { BodyLimit, RequestLimit } from '../access/limits.ts'
import type { Root } from '../content/disk-paths.ts'
import type { TryFiles } from '../content/try-files.ts'
import type { Locations } from '../locations/find.ts'
import type { ProxyPass } from '../proxy/pass.ts'
import type { Replacement } from '../proxy/response.ts'
import type { MediaTypes } from '../response/content-type.ts'
import type { ErrorPage } from '../response/error-page.ts'
import type { Expires } from '../response/expires.ts'
import type { Header } from '../response/headers.ts'
import type { SubFilter } from '../response/sub-filter.ts'
import type { Instruction } from '../rewrite/script.ts'
import type { Listen } from '../servers/listen.ts'
import type { Directive } from '../syntax/parse.ts'
import type { Template } from '../variables/template.ts'

/** An `http`, `server`, `location`, `if` or `limit_except` block. Only its settings are inherited. */
export interface Block {
  kind: 'http' | 'server' | 'location' | 'if' | 'limit_except'
  directive: Directive
  parent: Block | undefined
  settings: Settings
  /** Its `rewrite`, `return`, `set`, `break` and `if` directives, in order. */
  script: Instruction[]
  /** For a location: its modifier, such as `=` or `@`, and the path or pattern after that. */
  match?: { modifier: '' | '=' | '^~' | '~' | '~*' | '@'; text: string }
  locations?: Locations
  tryFiles?: TryFiles
  proxyPass?: ProxyPass
  /** The block that takes this one's place for every method that is not listed. */
  limitExcept?: { methods: string[]; block: Block }
  /** For a server: what its `listen` directives say. */
  listens?: Listen[]
  /** For a server: the words of its `server_name` directives. */
  names?: string[]
}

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
  satisfy: 'all' | 'any'
  trustedProxies?: IpRange[]
  realIpHeader: string
  isRealIpRecursive?: boolean
  validReferers?: ((referer: string | null, server: Block) => boolean)[]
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

/**
 * Creates a block inside another. Its settings have the outer ones as their prototype, so it also
 * inherits a directive that is written further down in the outer block.
 */
export const createBlock = (kind: Block['kind'], directive: Directive, parent: Block): Block => ({
  kind,
  directive,
  parent,
  settings: Object.create(parent.settings),
  script: [],
})

type ListName = {
  [Name in keyof Settings]-?: NonNullable<Settings[Name]> extends unknown[] ? Name : never
}[keyof Settings]

/** Returns a block's own list, to add to. As in nginx, having one discards the inherited list. */
export function ownList<Name extends ListName>(
  { settings }: Block,
  name: Name,
): NonNullable<Settings[Name]> {
  if (!Object.hasOwn(settings, name)) Object.assign(settings, { [name]: [] })
  return settings[name] as NonNullable<Settings[Name]>
}

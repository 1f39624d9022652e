// This folder loads a config. This file defines the result: servers, which hold sections, which hold
// the shapes in settings.ts. site.ts builds them from the user's files, and load.ts hands each
// directive to the module that knows it.
//
// Apache merges the sections that apply to a request into one. Here they stay a list, outermost
// first, and each module reads the list as its own merge would.

import type { Condition } from '../../../rules/conditions/condition.ts'
import type { Rule } from '../../../rules/rule.ts'
import type { Upstream } from '../../upstreams/index.ts'
import type { Reach } from '../../web-server/reach.ts'
import type { RuleList } from './rule-list.ts'
import type {
  AuthSettings,
  EnvSetter,
  ErrorDocument,
  ExtensionSettings,
  FileHandler,
  HeaderRule,
  HostRules,
  Lifetime,
  Precondition,
  RequireGroup,
  ReverseMapping,
  RewriteSettings,
} from './settings.ts'

/** The settings of a server, a folder's file, or a container such as `<Files>`. All text is bytes. */
export interface Section extends AuthSettings {
  /** It holds what stands directly in a server's config, outside any container. */
  isServer?: true
  isHtaccess?: true
  /** The disk path with a final slash, for a folder's file or a `<Directory>`. */
  directory?: string | undefined
  files?: Matched[]
  /** Each chain is an `<If>` with the `<ElseIf>` and `<Else>` after it. */
  ifChains?: { condition: Condition | undefined; section: Section }[][]

  /** An access rule that could not be loaded. Whatever the section covers gets 403. */
  closedBy?: Rule
  hostRules?: HostRules
  requirements?: RequireGroup
  authMerging?: 'off' | 'and' | 'or'
  /** By the directive's name. */
  preconditions?: Map<string, Precondition>

  allowsOverride?: boolean
  acceptsPathInfo?: boolean
  encodedSlashes?: 'on' | 'off' | 'nodecode'
  errorDocuments?: Map<number, ErrorDocument>
  hasMultiViews?: boolean
  languagePriority?: string[]
  omitsEtag?: boolean

  rewrite?: RewriteSettings
  redirects?: RuleList
  /** A `Redirect` without a path, which takes every request of the section. */
  redirectAll?: Rule
  aliases?: RuleList
  proxyPasses?: RuleList
  /** A `ProxyPass` without a path, inside a `<Location>`. */
  proxyAll?: Rule
  reverseMappings?: ReverseMapping[]
  preservesHost?: boolean
  addsProxyHeaders?: boolean
  overridesProxyErrors?: boolean
  proxyTimeout?: number

  indexNames?: string[]
  indexRedirect?: number
  addsSlash?: boolean
  fallbackResource?: string
  listsFolders?: boolean
  /** From `IndexIgnore`. They add to those of the outer sections, unless the section resets them. */
  unlistedNames?: RegExp[]
  resetsUnlistedNames?: boolean

  extensions?: Map<string, ExtensionSettings>
  forcedType?: string
  forcedHandler?: FileHandler
  defaultCharset?: string
  defaultLanguage?: string

  envIfs?: EnvSetter[]
  env?: Map<string, string | undefined>
  requestHeaders?: HeaderRule[]
  responseHeaders?: HeaderRule[]
  isExpiresActive?: boolean
  /** By media type, by a wildcard such as `image/*`, and under '' for the default. */
  lifetimes?: Map<string, Lifetime>
}

/** A section that applies to the names or paths that it matches. */
export interface Matched {
  matches(text: string): boolean
  section: Section
}

/** The main server, or a `<VirtualHost>`. */
export interface Server {
  /** What `<VirtualHost>` names, such as `*:80`. A port that is not given is `*`. */
  addresses: { port: string; reach: Reach }[]
  usesTls?: boolean
  /** `ServerName` and `ServerAlias`, in lower case. They may have wildcards. */
  hostNames: string[]
  documentRoot?: string
  section: Section
  /** `<Directory>` blocks with a plain path, by that path with a final slash. */
  directories: Map<string, Section[]>
  wildcardDirectories: Matched[]
  regexDirectories: Matched[]
  locations: Matched[]
  proxies: Matched[]
}

/** Everything that one call of a loader has loaded. */
export interface Site {
  /** The disk path that the site's files stand for, without a final slash. */
  root: string
  /** False for a site that has only `.htaccess` files. */
  hasServerConfig: boolean
  main: Server
  virtualHosts: Server[]
  /** The `.htaccess` files, by their folder's disk path with a final slash. */
  htaccess: Map<string, Section>
  /** The folders that have such a file in them or below them. They exist, even with no other file. */
  knownFolders: Set<string>
  php: Upstream
  proxyTimeout: number | undefined
  /** Every list of rules, and the single directives that `check` should know of. */
  listed: (RuleList | Rule)[]
}

export const createServer = (addresses: Server['addresses']): Server => ({
  addresses,
  hostNames: [],
  section: { isServer: true },
  directories: new Map(),
  wildcardDirectories: [],
  regexDirectories: [],
  locations: [],
  proxies: [],
})

/** Returns a setting from the innermost section that has it. */
export function settingOf<Key extends keyof Section>(
  { sections }: { sections: readonly Section[] },
  key: Key,
): Section[Key] | undefined {
  for (let i = sections.length - 1; i >= 0; i--) {
    const value = (sections[i] as Section)[key]
    if (value !== undefined) return value
  }
  return undefined
}

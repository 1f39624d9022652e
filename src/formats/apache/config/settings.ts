// The shapes in which the modules store their directives in a section. The modules fill and read them.
//
// A method's `r` is always an ApacheRequest. That type holds sections, so only its base is named here,
// and a module may declare the whole type, as the engine's conditions do.
import type { MatchResult } from '../../../rules/conditions/condition.ts'
import type { Rule } from '../../../rules/rule.ts'
import type { PasswordFile } from '../../passwords/index.ts'
import type { Upstream } from '../../upstreams/index.ts'
import type { ServerScope } from '../../web-server/site-files.ts'
import type { AddressSet } from '../modules/access/addresses.ts'
import type { RuleList } from './rule-list.ts'

export type MethodTest = (method: string) => boolean

/** The clients that some `Allow` or `Deny` lines name. */
export interface Clients {
  hasAll: boolean
  addresses: AddressSet
  /** Names of variables, with `!` before one that must not be set. */
  variables: string[]
}

/** The lines of one `<Limit>`, or those outside any. */
export interface LimitedRules {
  allow: Clients
  deny: Clients
  deniesByDefault?: boolean
  isEitherEnough?: boolean
}

export interface HostRules {
  /** The section's first line of this kind, for `explain`. */
  rule: Rule
  byLimit: Map<MethodTest | undefined, LimitedRules>
}

export interface RequireLine {
  test(r: ServerScope): MatchResult
  /** Until a user has logged in, the line's failure is not final. */
  needsUser?: boolean
  addresses?: AddressSet
  isNegated?: boolean
  limit?: MethodTest | undefined
}

export interface RequireGroup {
  needsAll: boolean
  isNegated?: boolean
  members: (RequireGroup | RequireLine)[]
  /** The group's first line, for `explain`. */
  rule: Rule
}

export interface AuthSettings {
  asksForPassword?: boolean
  realm?: string
  passwords?: PasswordFile
  /** The members of each group, by its name in lower case. */
  groups?: Map<string, Set<string>>
  forbidsKnownUsers?: boolean
}

/** A directive such as `SSLRequireSSL`, which must hold whatever else grants access. */
export interface Precondition {
  rule: Rule
  /** Returns the status with which a request is refused, or undefined if it may go on. */
  check(r: ServerScope): number | undefined
}

/** A section has these as soon as it has any directive of mod_rewrite. */
export interface RewriteSettings {
  isOn?: boolean
  /** `RewriteBase`, with a final slash. */
  base?: string
  /** `RewriteOptions`, in lower case. */
  options?: Set<string>
  rules?: RuleList
  /** The disk path that is stripped before a pattern is tried. Only a folder's rules have one. */
  prefix: string | undefined
  /** The disk path against which a relative target is resolved. */
  folder: string | undefined
}

export interface RewriteMap {
  lookUp(key: string): string | undefined
  /** Its values were written by the site's owner, and hold no text from the key. */
  isTable: boolean
}

export interface ReverseMapping {
  part: 'url' | 'path' | 'domain'
  /** What the upstream may write. A balancer has one spelling for each member. */
  upstreamTexts(): string[]
  publicText: string
}

export interface EnvSetter {
  /** On a match, it leaves the groups in `r.match`. */
  test(r: ServerScope): MatchResult
  /** Names with their values. A value of undefined removes the variable. */
  assignments: [string, string | undefined][]
  /** The groups hold no text that the client can choose freely. */
  isOwn: boolean
}

export interface HeaderRule {
  isAlways: boolean
  isEarly: boolean
  applies(r: ServerScope): boolean
  edit(headers: Headers, r: ServerScope): void
}

export interface Lifetime {
  seconds: number
  /** It counts from the file's last change, and not from the request. */
  isFromModification: boolean
}

export interface ErrorDocument {
  /** 'default' restores the built-in page. */
  kind: 'path' | 'url' | 'text' | 'default'
  /** Returns the path, the URL or the text. */
  read(r: ServerScope): string
  rule: Rule
}

/** The upstream that runs a script, or '' for a file that is sent as it is. */
export type FileHandler = Upstream | ''

/** '' takes back what an outer section has set. */
export interface ExtensionSettings {
  type?: string
  charset?: string
  encoding?: string
  language?: string
  handler?: FileHandler
}

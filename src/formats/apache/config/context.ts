// What a directive's parser gets besides its arguments: where the directive stands, and the state of
// the whole load.
import { passOn } from '../../../rules/actions/action.ts'
import type { Condition } from '../../../rules/conditions/condition.ts'
import type { Regex } from '../../../rules/regex/compile.ts'
import { compilePcre } from '../../../rules/regex/pcre/index.ts'
import type { Rule, RuleOrigin, RuleWarning } from '../../../rules/rule.ts'
import { bytesToText } from '../../../url/bytes.ts'
import type { PasswordFile } from '../../passwords/index.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { decodeRuleFile } from '../../reading/rule-file.ts'
import type { UpstreamEntries } from '../../upstreams/index.ts'
import type { WebServerOptions } from '../../web-server/options.ts'
import type { Directive } from '../syntax/directives.ts'
import { RuleList } from './rule-list.ts'
import type { Section, Server, Site } from './section.ts'
import type { MethodTest, RequireGroup, RewriteMap } from './settings.ts'

export interface Load {
  site: Site
  options: WebServerOptions
  upstreams: UpstreamEntries
  /** The values of `${NAME}`, from the `env` option and from `Define`. */
  defined: Map<string, string>
  maps: Map<string, RewriteMap>
  passwordFiles: Map<string, PasswordFile>
  balancers: Map<string, string[]>
  /** A tree of files repeats the same few patterns, so each is compiled once. */
  patterns: Map<string, Regex>
  /** Checks that need the whole config, such as whether a map is defined further down. */
  finalChecks: (() => void)[]
  includedCount: number
}

export interface Context {
  load: Load
  /** The file's name in messages, such as `blog/.htaccess`. */
  file: string
  /** The file's text. */
  source: string
  /** The file's name is part of a rule's label, because the site has several files. */
  isFileNamed: boolean
  isHtaccess: boolean
  server: Server
  section: Section
  /** The disk path of the enclosing folder, with a final slash. */
  folder: string | undefined
  /** The path or the pattern of the enclosing `<Location>`. */
  location?: string | Regex
  /** The name of the enclosing `<Proxy balancer://name>`. */
  balancer?: string
  /** Inside `<Limit>`: the methods to which access rules apply. */
  limit?: MethodTest | undefined
  /** Inside `<RequireAll>` and its kin: the group that takes `Require` lines. */
  group?: RequireGroup | undefined
  /** The names of the files that are being included, outermost first. */
  including?: string[]
}

/** Stores a directive in the context's section, or calls `rejectRule`. `args` is a byte string. */
export type DirectiveParser = (args: string, context: Context, directive: Directive) => void

/** A module's parsers, by the directive's name in lower case. */
export type Directives = Record<string, DirectiveParser>

export function originOf({ file, isFileNamed }: Context, { line, text }: Directive): RuleOrigin {
  if (!isFileNamed) return { file, line, text }
  return { file, line, place: `${file} line ${line}`, text: text.replace(/\s+/g, ' ') }
}

/** Makes a directive that is no rule known to `explain` and `check`, with any warning about it. */
export function listDirective(context: Context, directive: Directive, warning?: RuleWarning): Rule {
  const origin = originOf(context, directive)
  const warnings = warning ? [warning] : []
  const rule: Rule = { origin, condition: { test: () => false }, action: passOn, warnings }
  context.load.site.listed.push(rule)
  return rule
}

/** A condition without a description, which tells `check` that its samples may miss the rule. */
const UNDESCRIBED: Condition = { test: () => true }

/**
 * Starts a list of rules, and makes it known to `check`. `isPredictable` says whether `check` may call
 * a rule dead if none of its sample requests reaches it.
 */
export function createRuleList(
  { server, section, load: { site } }: Context,
  isPredictable: () => boolean = () => true,
): RuleList {
  const list = new RuleList(() => {
    const reach: Condition[] = []
    const hosts = server.hostNames.slice(0, 1)
    if (hosts.length > 0) reach.push({ ...UNDESCRIBED, describe: () => ({ kind: 'host', hosts }) })
    const isInContainer = !section.isServer && section.directory === undefined
    const hasRivals = site.virtualHosts.length > 1
    if (isInContainer || hasRivals || !isPredictable()) reach.push(UNDESCRIBED)
    return reach
  })
  site.listed.push(list)
  return list
}

/** Compiles a pattern with Apache's default options, or rejects the directive. */
export function compilePattern({ load }: Context, pattern: string, ignoresCase = false): Regex {
  const key = (ignoresCase ? 'i' : ' ') + pattern
  let regex = load.patterns.get(key)
  if (regex) return regex
  const { engine } = load.options
  const flags = { ignoresCase, dotMatchesAll: true, dollarEndOnly: true }
  try {
    regex = compilePcre(pattern, { subject: 'pattern', ...flags, ...(engine && { engine }) })
  } catch (error) {
    if (!(error instanceof TypeError)) throw error
    rejectRule(error.message.replace(/^Invalid/, 'it has the invalid'))
  }
  load.patterns.set(key, regex)
  return regex
}

/** Returns the text of a file from the `includes` option, or rejects the directive. */
export function readIncluded({ load }: Context, nameBytes: string): string {
  const name = bytesToText(nameBytes)
  const { includes = {} } = load.options
  const file = Object.hasOwn(includes, name) ? includes[name] : undefined
  if (file !== undefined) return decodeRuleFile(file, name)
  return rejectRule(`the file is not known: pass its contents as includes[${JSON.stringify(name)}]`)
}

/** Rejects a directive that Apache allows only in a server's config. */
export function requireServerConfig({ isHtaccess }: Context): void {
  if (!isHtaccess) return
  rejectRule('Apache does not allow it in .htaccess: move it to a config for apacheConfig()')
}

import { aMethod, aString, demand, listOf } from '../../config/expectations.ts'
import { invalid } from '../../config/invalid.ts'
import { checkOptions, type Expectation, oneOf } from '../../config/options.ts'
import { REDIRECT_CODES, type RedirectCode } from '../../http/redirect.ts'
import { configuredOrigin, hostMatcher } from '../../url/origin.ts'
import { canonicalPath } from '../../url/path.ts'
import { aRegex, compileRegex, type Regex, type RegexEngine } from '../shared/regex.ts'
import { parseReplacement, type Replacement } from '../shared/replacement.ts'
import { hasParentSegment, splitTarget } from '../shared/target.ts'

export interface RewriteRule {
  /** Searched for in the canonical path. A string may use Go's spellings. */
  pattern: string | RegExp
  /** Replaces every match, with `$1`, `${1}`, `$name`, `$0` and `$$`. May carry a query. */
  replacement: string
  /** Redirect instead of rewriting silently. Unset or 0 takes the step's. */
  redirectCode?: RedirectCode | 0
  /** Only these methods. GET does not imply HEAD. */
  methods?: readonly string[]
  /** Only this host. Without a port it fits any port. */
  host?: string
}

export interface CompiledRule {
  label: string
  written: RewriteRule
  regex: Regex
  code: RedirectCode | undefined
  methods: string[] | undefined
  fitsHost: ((host: string, scheme: string) => boolean) | undefined
  origin: string | undefined
  path: Replacement
  query: Replacement | undefined
  fragment: Replacement | undefined
}

const aRedirectCode = oneOf(...REDIRECT_CODES)

export const aCodeOrZero: Expectation = [
  (value) => value === 0 || aRedirectCode[0](value),
  `${aRedirectCode[1]}, or 0 for a silent rewrite`,
]

export function compileRule(
  written: RewriteRule,
  order: number,
  defaults: { redirectCode?: RedirectCode | 0; engine?: RegexEngine },
): CompiledRule {
  const owner = `rewrite rules[${order}]`
  checkOptions(owner, written, {
    pattern: aRegex,
    replacement: aString,
    redirectCode: aCodeOrZero,
    methods: listOf(aMethod),
    host: aString,
  })
  const { pattern, replacement, methods, host } = written
  demand(`${owner} pattern`, pattern, aRegex)
  demand(`${owner} replacement`, replacement, aString)

  const regex = compileRegex(pattern, {
    subject: `${owner} pattern`,
    engine: defaults.engine,
    forPath: true,
  })
  const code = written.redirectCode || defaults.redirectCode || undefined
  const refuseHost = (): never => invalid(`${owner} host`, host, 'use one like "example.com"')
  return {
    label: `rule ${order + 1}: ${typeof pattern === 'string' ? pattern : pattern.source} → ${replacement}`,
    written,
    regex,
    code,
    methods: methods?.length ? methods.map((method) => method.toUpperCase()) : undefined,
    fitsHost: host ? (hostMatcher(host) ?? refuseHost()) : undefined,
    ...compileTarget(replacement, regex, code !== undefined, `${owner} replacement`),
  }
}

function compileTarget(
  replacement: string,
  regex: Regex,
  redirects: boolean,
  subject: string,
): Pick<CompiledRule, 'origin' | 'path' | 'query' | 'fragment'> {
  const refuse = (mend: string): never => invalid(subject, replacement, mend)
  // One reference may follow the host directly, as in https://example.com$1: it starts the path.
  const [authority = ''] =
    /^[a-z][\w+.-]*:\/\/[^/?#]*?(?=(?:\$\w+|\$\{\w+\})?(?:[/?#]|$))/i.exec(replacement) ?? []
  const origin = authority
    ? (configuredOrigin(authority) ?? refuse('write the origin out, like "https://example.com/$1"'))
    : undefined
  const { path, query, fragment } = splitTarget(replacement.slice(authority.length))

  if (!redirects && (origin || fragment !== undefined)) {
    refuse('only a redirect can have an origin or a fragment; set redirectCode, or use proxy()')
  }
  if (redirects && replacement.startsWith('//')) {
    refuse('start it with "https://" or with one slash')
  }
  if (!canonicalPath(path)) refuse('write "%" as "%25"')
  if (hasParentSegment(path)) refuse('write the path without ".."')

  const parse = (template: string): Replacement => parseReplacement(template, regex, subject)
  return {
    origin,
    path: parse(path),
    query: query ? parse(query) : undefined,
    fragment: fragment ? parse(fragment) : undefined,
  }
}

export interface RewriteFacts {
  kind: 'rewrite'
  rules: CompiledRule[]
}

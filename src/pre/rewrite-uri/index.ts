import { anObject, aString, aSyncFunction, either } from '../../config/expectations.ts'
import { checkOptions, oneOf } from '../../config/options.ts'
import type { Place } from '../../router/link.ts'
import type { Context, Middleware } from '../../router/types.ts'
import { anEngine, type RegexEngine } from '../shared/regex.ts'
import { defineStep, SKIP_EXPECTATIONS, type SkipOptions } from '../shared/step.ts'
import { compileMatch, someMatcherSets } from './match.ts'
import { editQuery, someObjects } from './query.ts'
import { replaceRegexp, replaceSubstring } from './replace.ts'
import { setMethod, setUri } from './setters.ts'
import { strip } from './strip.ts'
import type { Setup } from './template.ts'
import type { Operation, RewriteUriFacts, Scope, UriMatch, UriRule } from './types.ts'

export type { UriMatch, UriRule }

export interface RewriteUriOptions<Env = unknown> extends SkipOptions<Env> {
  /** Caddy's matchers, or a function. Default: every request. */
  match?: UriMatch<Env>
  /** A linear-time engine for the regular expressions. */
  engine?: RegexEngine
}

function compileOperations(rule: UriRule, setup: Setup): Operation[] {
  checkOptions('rewriteUri rule', rule, {
    handler: oneOf('rewrite'),
    '@id': aString,
    method: aString,
    uri: aString,
    strip_path_prefix: aString,
    strip_path_suffix: aString,
    uri_substring: someObjects,
    path_regexp: someObjects,
    query: anObject,
  })
  return [
    rule.method && setMethod(rule.method, setup),
    rule.uri && setUri(rule.uri, setup),
    rule.strip_path_prefix && strip('prefix', rule.strip_path_prefix, setup),
    rule.strip_path_suffix && strip('suffix', rule.strip_path_suffix, setup),
    ...(rule.uri_substring ?? []).map((entry) => replaceSubstring(entry, setup)),
    ...(rule.path_regexp ?? []).map((entry) => replaceRegexp(entry, setup)),
    rule.query && editQuery(rule.query, setup),
  ].filter((operation) => typeof operation === 'function')
}

/**
 * Caddy's rewrite handler. On a group or a route it changes what later handlers see.
 * @example rewriteUri({ strip_path_prefix: '/users' }, { match: { path: '/users/*' } })
 */
export function rewriteUri<Env = unknown>(
  rule: UriRule,
  options: RewriteUriOptions<Env> = {},
): Middleware<Env> {
  checkOptions('rewriteUri', options, {
    match: either(someMatcherSets, aSyncFunction),
    engine: anEngine,
    ...SKIP_EXPECTATIONS,
  })
  const { match, engine } = options
  const setup: Setup = { engine, captureNames: new Set() }
  const fits =
    typeof match === 'function'
      ? ({ c }: Scope) => match(c as Context<Env>)
      : compileMatch(match ?? [], setup)
  const operations = compileOperations(rule, setup)

  const label = JSON.stringify(rule, (_, value) => (value instanceof RegExp ? value.source : value))
  const facts: RewriteUriFacts = { kind: 'rewriteUri', label, rule, match: match as UriMatch }
  const places: Place[] = ['pre', 'group', 'route']
  return defineStep({ name: 'rewriteUri', facts, options, places }, (c, next) => {
    const scope: Scope = { c, captures: new Map() }
    if (!fits(scope)) return next()
    c.trace?.(label)
    for (const operate of operations) operate(scope)
    return next()
  })
}

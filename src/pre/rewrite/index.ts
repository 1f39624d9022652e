import { demand } from '../../config/expectations.ts'
import { checkOptions, type Expectation } from '../../config/options.ts'
import { type RedirectCode, redirect } from '../../http/redirect.ts'
import { originOf } from '../../http/request-line.ts'
import type { LinkContext } from '../../router/link.ts'
import type { Middleware } from '../../router/types.ts'
import { pathToQuery } from '../../url/encode.ts'
import { canonicalSearch } from '../../url/search.ts'
import { anEngine, type Match, type RegexEngine } from '../shared/regex.ts'
import { expand } from '../shared/replacement.ts'
import { defineStep, SKIP_EXPECTATIONS, type SkipOptions } from '../shared/step.ts'
import { locationPath, writePath } from '../shared/target.ts'
import { createMatcher, replacedPath } from './matcher.ts'
import {
  aCodeOrZero,
  type CompiledRule,
  compileRule,
  type RewriteFacts,
  type RewriteRule,
} from './rule.ts'

export type { RewriteRule }

export interface RewriteOptions<Env = unknown> extends SkipOptions<Env> {
  /** Tried in order. The first whose pattern is found wins. */
  rules: readonly RewriteRule[]
  /** The code for rules that have none. Unset or 0 rewrites silently. */
  redirectCode?: RedirectCode | 0
  /** A linear-time engine, for patterns that a hostile path could make slow. */
  engine?: RegexEngine
}

const someRules: Expectation = [
  (value) => Array.isArray(value) && value.length > 0,
  'an array with at least one { pattern, replacement }',
]

/**
 * Rewrites or redirects by regular expression.
 * @example app.pre(rewrite({ rules: [{ pattern: '^/v1/(.*)$', replacement: '/v2/$1' }] }))
 */
export function rewrite<Env = unknown>(options: RewriteOptions<Env>): Middleware<Env> {
  checkOptions('rewrite', options, {
    rules: someRules,
    redirectCode: aCodeOrZero,
    engine: anEngine,
    ...SKIP_EXPECTATIONS,
  })
  demand('rewrite rules', options.rules, someRules)

  const rules = options.rules.map((rule, order) => compileRule(rule, order, options))
  const firstMatch = createMatcher(rules)

  const facts: RewriteFacts = { kind: 'rewrite', rules }
  return defineStep({ name: 'rewrite', facts, options }, (c, next) => {
    const { path } = c
    const hit = firstMatch(c, path)
    if (!hit) return next()
    const { rule, isPlain } = hit.rule
    const match = hit.result
    c.trace?.(rule.label)

    const newPath = replacedPath(c, path, hit)
    if (!isPlain && rule.code) return redirect(locationFor(c, rule, match, newPath), rule.code)
    writePath(c, newPath)
    if (!isPlain && rule.query) c.search = searchFor(c, rule, match)
    return next()
  })
}

/** The rule's query, and then the request's own. */
function searchFor(c: LinkContext, { query = [] }: CompiledRule, match: Match): string {
  const pairs = [expand(query, match, pathToQuery), c.search.slice(1)].filter(Boolean)
  return canonicalSearch(`?${pairs.join('&')}`)
}

function locationFor(c: LinkContext, rule: CompiledRule, match: Match, newPath: string): string {
  const path = locationPath(c, newPath)
  const target = rule.origin ? rule.origin + path : originOf(c) + c.base + path
  return (
    target + searchFor(c, rule, match) + (rule.fragment ? `#${expand(rule.fragment, match)}` : '')
  )
}

// Finds the first rule that fits, at nearly the same cost for ten rules and for ten thousand.

import type { LinkContext } from '../../router/link.ts'
import type { Match } from '../shared/regex.ts'
import { expand, type Replacement, replaceAll } from '../shared/replacement.ts'
import { addRule, firstIn, type Hit, indexRules, type RulesByStart } from '../shared/rule-index.ts'
import type { CompiledRule } from './rule.ts'

/**
 * What a request needs of a rule. These are small and made together, so they lie close in memory,
 * and a plain silent rewrite never touches the rule itself.
 */
export interface Candidate {
  order: number
  rule: CompiledRule
  /** It has no methods, host, redirect or query. */
  isPlain: boolean
  /** Matches what follows the fixed start, which the index has compared. Rules share them. */
  tail: RegExp | undefined
  prefixLength: number
  /** The replacement's leading text, and the rest of it, which rules share too. */
  lead: string
  rest: Replacement
}

/** Gives the first value that it saw under a key. */
function sharer<Value>(): (key: string, value: Value) => Value {
  const seen = new Map<string, Value>()
  return (key, value) => seen.get(key) ?? (seen.set(key, value).get(key) as Value)
}

export function createMatcher(
  rules: CompiledRule[],
): (c: LinkContext, path: string) => Hit<Candidate, Match> | undefined {
  const foldsCase = rules.some((rule) => rule.regex.ignoresCase)
  const fold = (text: string): string => (foldsCase ? text.toLowerCase() : text)
  const shareTail = sharer<RegExp | undefined>()
  const shareRest = sharer<Replacement>()
  const tails = rules.map(({ regex, path, query = [], fragment = [] }) => {
    // A tail's match lacks the fixed start, so it cannot give `$0`.
    const needsWhole = foldsCase || [...path, ...query, ...fragment].includes(0)
    const tail = needsWhole ? undefined : regex.nativeTail?.()
    return shareTail(String(tail), tail)
  })

  const byStart: RulesByStart<Candidate> = new Map()
  rules.forEach((rule, order) => {
    const { regex, methods, fitsHost, code, query, path } = rule
    const prefix = regex.prefix ?? ''
    const isPlain = !(methods || fitsHost || code || query)
    // A copy, to lie beside the candidate.
    const lead = typeof path[0] === 'string' ? structuredClone(path[0]) : ''
    const rest = path.slice(lead ? 1 : 0)
    addRule(byStart, fold(prefix), {
      order,
      rule,
      isPlain,
      tail: tails[order],
      prefixLength: prefix.length,
      lead,
      rest: shareRest(JSON.stringify(rest), rest),
    })
  })
  const index = indexRules(byStart)
  return (c, path) => firstIn(index, fold(path), { c, path }, matchRule)
}

function matchRule(
  { rule, isPlain, tail, prefixLength }: Candidate,
  { c, path }: { c: LinkContext; path: string },
): Match | null {
  if (!isPlain && rule.methods?.includes(c.method) === false) return null
  if (!isPlain && rule.fitsHost?.(c.host, c.scheme) === false) return null
  if (!tail) return rule.regex.find(path, 0)
  tail.lastIndex = prefixLength
  return tail.exec(path)
}

/** The path with the rule applied. */
export function replacedPath(
  c: LinkContext,
  path: string,
  { rule: candidate, result: match }: Hit<Candidate, Match>,
): string {
  const { rule, tail, lead, rest } = candidate
  if (!tail) return replaceAll(c, path, rule.regex, rule.path, match)
  // A pattern with a tail is anchored, so it matches once.
  return lead + expand(rest, match) + path.slice(match.index + (match[0] as string).length)
}

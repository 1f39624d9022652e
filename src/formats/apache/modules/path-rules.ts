// What `Redirect`, `Alias` and `ProxyPass` have in common: a source that is a path or a pattern, a
// target that gets the rest of the path, and lists in which the first match wins.
import type { Task } from '../../../http/task.ts'
import { byteRegex } from '../../../rules/conditions/byte-regex.ts'
import type { Condition } from '../../../rules/conditions/condition.ts'
import { runBlock } from '../../../rules/passes/block.ts'
import { traceFired } from '../../../rules/passes/trace.ts'
import type { Rule } from '../../../rules/rule.ts'
import { mergeSlashes } from '../../../url/path.ts'
import { type Context, compilePattern } from '../config/context.ts'
import type { RuleList } from '../config/rule-list.ts'
import type { Section } from '../config/section.ts'
import { type Expansion, fillGroups, MASK, refuseEscape } from '../request/inserted-text.ts'
import { matchPrefix } from '../request/paths.ts'
import { type ApacheRequest, type Status, takeOutcome } from '../request/request.ts'

/** Matches a pattern, or a path and everything below it. `ProxyPass` matches in the same way. */
export function sourceCondition(source: string, isPattern: boolean, context: Context): Condition {
  const onMatch = (r: unknown, match: ApacheRequest['match']): void => {
    ;(r as ApacheRequest).match = match
  }
  if (isPattern) return byteRegex(compilePattern(context, source), { onMatch })
  const prefix = mergeSlashes(source)
  // The pattern is only for the index and for `check`.
  const asPattern = (): Condition => {
    const escaped = prefix.replace(/[^\w/\x80-\xff]/g, '\\$&')
    return byteRegex(
      compilePattern(context, `^${escaped}${prefix.endsWith('/') ? '.*' : '(?:/.*)?'}$`),
    )
  }
  return {
    test: ({ path }) => matchPrefix(path, prefix) >= 0,
    prefilters: () => asPattern().prefilters?.() ?? [],
    describe: () => ({ kind: 'all', of: [asPattern()] }),
  }
}

/** Returns the target with the part of the path that follows the source. */
export function appendRest(
  r: ApacheRequest,
  source: string,
  target: string,
  escapeRest: (rest: string) => string,
): string {
  const rest = escapeRest(r.uri.slice(mergeSlashes(source).length))
  refuseEscape(r, { text: target + rest, masked: target + MASK.repeat(rest.length) })
  return target + rest
}

export function fillTarget(r: ApacheRequest, target: string): Expansion {
  const expansion = fillGroups(target, r.match ?? [])
  refuseEscape(r, expansion)
  return expansion
}

/** Fires the first rule that matches the URL. An inner section's rules come before an outer one's. */
export function* runFirstMatch(
  r: ApacheRequest,
  listOf: (section: Section) => RuleList | undefined,
): Task<Status | undefined> {
  for (let i = r.sections.length - 1; i >= 0; i--) {
    const list = listOf(r.sections[i] as Section)
    if (!list) continue
    r.path = r.uri
    yield* runBlock(list.table, r)
    if (r.lastFired >= 0) break
  }
  return takeOutcome(r)
}

/** Fires a rule that has no path, because it is for its whole section. */
export function runForSection(r: ApacheRequest, rule: Rule): Status | undefined {
  traceFired(r, rule)
  rule.action.run(r)
  return takeOutcome(r)
}

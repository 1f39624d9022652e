// Takes a request through a list of rules.
import { type Answer, after } from '../http/answer.ts'
import type { Link } from '../router/link.ts'
import type { Next } from '../router/types.ts'
import { RuleIndex } from './index/rule-index.ts'
import { labelOf, type Rule, yieldLabelOf } from './rule.ts'
import { NO_CAPTURES, type Scope } from './scope.ts'

/** What came of one rule. */
type Outcome = Response | 'no fit' | 'fired' | 'yielded'

export function createRunner(rules: readonly Rule[]): Link {
  const index = new RuleIndex(rules)

  /** Tries the rules after the one at `last`. It makes a Promise only if a rule does. */
  function runAfter(last: number, scope: Scope, next: Next): Answer {
    let lists = index.listsFor(scope)
    for (let at = index.first(lists, last); at >= 0; at = index.first(lists, at)) {
      const rule = rules[at] as Rule
      const outcome = attempt(rule, scope)
      if (outcome === 'no fit') continue
      if (outcome instanceof Promise) return resume(at, outcome, scope, next)
      if (isFinal(rule, outcome)) return finish(outcome, scope, next)
      if (rule.action.describe().kind === 'rewrite') {
        scope.path = scope.c.path
        lists = index.listsFor(scope)
      }
    }
    return finish('no fit', scope, next)
  }

  async function resume(
    at: number,
    pending: Promise<Outcome>,
    scope: Scope,
    next: Next,
  ): Promise<Response> {
    const outcome = await pending
    if (isFinal(rules[at] as Rule, outcome)) return finish(outcome, scope, next)
    scope.path = scope.c.path
    return runAfter(at, scope, next)
  }

  return (c, next) =>
    runAfter(-1, { c, path: c.path, captures: NO_CAPTURES, finishers: undefined }, next)
}

function isFinal(rule: Rule, outcome: Outcome): boolean {
  if (outcome === 'no fit') return false
  return outcome !== 'fired' || !rule.continues
}

function attempt(rule: Rule, scope: Scope): Outcome | Promise<Outcome> {
  const fits = rule.condition.test(scope)
  if (typeof fits === 'boolean') return fits ? contest(rule, scope, 0) : 'no fit'
  return fits.then((settled) => (settled ? contest(rule, scope, 0) : 'no fit'))
}

/** Fires the rule, unless one of its rivals from `at` on claims the request. */
function contest(rule: Rule, scope: Scope, at: number): Outcome | Promise<Outcome> {
  const rival = rule.yieldsTo?.[at]
  if (!rival) {
    scope.c.trace?.(labelOf(rule))
    return rule.action.run(scope) ?? 'fired'
  }
  return after(rival.claims.test(scope), (claims) => {
    if (!claims) return contest(rule, scope, at + 1)
    scope.c.trace?.(yieldLabelOf(rule, rival))
    return 'yielded'
  })
}

function finish(outcome: Outcome, { finishers }: Scope, next: Next): Answer {
  const answer = typeof outcome === 'string' ? next() : outcome
  if (!finishers) return answer
  return after(answer, (response) => finishers.reduce((it, finisher) => finisher(it), response))
}

// Takes a request through a list of rules. The index names the rules that may match, and the runner
// tries those in order until one ends the list.
// The runner stays synchronous until a condition or an action returns a Promise.
import { type Answer, andThen } from '../http/maybe-promise.ts'
import type { Layer } from '../router/layer.ts'
import type { Next } from '../router/types.ts'
import type { RuleList } from './index/rule-lists.ts'
import type { RulePart } from './lazy-rules.ts'
import { labelOf, type Rule, shadowedLabelOf } from './rule.ts'
import { RuleTable } from './rule-table.ts'
import { type Finisher, NO_CAPTURES, type Scope } from './scope.ts'

/** The result of trying one rule. 'fired' means that its action ran without responding. */
type Outcome = Response | 'no match' | 'fired' | 'shadowed'

/** Creates a layer that runs the rules, and calls `next` unless one of them responds. */
export const createRunner = (rules: readonly Rule[]): Layer => toLayer(new Runner([rules]))

/** Wraps a runner in a layer that gives each request a new scope and starts at the first rule. */
export function toLayer(runner: Runner): Layer {
  return (c, next) =>
    runner.runAfter(-1, { c, path: c.path, captures: NO_CAPTURES, finishers: undefined }, next)
}

export class Runner {
  readonly table: RuleTable
  /**
   * An array that requests reuse for their candidate lists, to save an allocation. It is undefined
   * while in use, because a rule may send another request through the same app.
   */
  #spareLists: RuleList[] | undefined = []

  constructor(parts: readonly RulePart[]) {
    this.table = new RuleTable(parts)
  }

  /** Tries the rules whose number is greater than `last`. */
  runAfter(last: number, scope: Scope, next: Next): Answer {
    const lists = this.#spareLists ?? []
    this.table.findCandidates(scope, lists)
    if (lists.length === 0) return finish('no match', scope, next)
    this.#spareLists = undefined
    const response = this.#runCandidates(last, lists, scope, next)
    this.#spareLists = lists
    return response
  }

  #runCandidates(last: number, lists: RuleList[], scope: Scope, next: Next): Answer {
    const { table } = this
    for (
      let number = table.nextCandidate(lists, last);
      number >= 0;
      number = table.nextCandidate(lists, number)
    ) {
      const outcome = this.#tryRule(number, scope)
      if (outcome === 'no match') continue
      if (isPending(outcome)) return this.#resume(number, outcome, scope, next)
      if (this.#endsList(number, outcome)) return finish(outcome, scope, next)
      // After a rewrite, or inside a branch, other rules may match, so the index is asked again.
      const { kind } = table.actionAt(number).describe()
      if (kind === 'rewrite' || kind === 'branch') {
        scope.path = scope.c.path
        table.findCandidates(scope, lists)
      }
    }
    return finish('no match', scope, next)
  }

  /** Waits for an asynchronous rule, and then goes on with the rules after it. */
  async #resume(
    number: number,
    pending: Promise<Outcome>,
    scope: Scope,
    next: Next,
  ): Promise<Response> {
    const outcome = await pending
    if (this.#endsList(number, outcome)) return finish(outcome, scope, next)
    scope.path = scope.c.path
    return this.runAfter(number, scope, next)
  }

  #endsList(number: number, outcome: Outcome): boolean {
    if (outcome === 'no match') return false
    return this.table.firstMatchWins || outcome !== 'fired' || !this.table.ruleAt(number).continues
  }

  #tryRule(number: number, scope: Scope): Outcome | Promise<Outcome> {
    const condition = this.table.conditionAt(number)
    const matches = condition.test(scope)
    if (typeof matches !== 'boolean') return this.#fireIfMatched(number, matches, scope)
    if (!matches) return 'no match'
    // Fast path: with no shadows to test and no trace to write, the Rule object is not needed.
    if (this.table.firstMatchWins && !scope.c.trace)
      return this.table.actionAt(number).run(scope) ?? 'fired'
    return fireUnlessShadowed(this.table.ruleAt(number), scope, 0)
  }

  async #fireIfMatched(number: number, matches: Promise<boolean>, scope: Scope): Promise<Outcome> {
    if (!(await matches)) return 'no match'
    return fireUnlessShadowed(this.table.ruleAt(number), scope, 0)
  }
}

const isPending = (outcome: Outcome | Promise<Outcome>): outcome is Promise<Outcome> =>
  typeof outcome !== 'string' && outcome instanceof Promise

/** Runs the rule's action, unless one of its shadows from `shadowIndex` on matches the request. */
function fireUnlessShadowed(
  rule: Rule,
  scope: Scope,
  shadowIndex: number,
): Outcome | Promise<Outcome> {
  const shadow = rule.shadowedBy?.[shadowIndex]
  if (!shadow) {
    scope.c.trace?.(labelOf(rule))
    return rule.action.run(scope) ?? 'fired'
  }
  return andThen(shadow.condition.test(scope), (isShadowed) => {
    if (!isShadowed) return fireUnlessShadowed(rule, scope, shadowIndex + 1)
    scope.c.trace?.(shadowedLabelOf(rule, shadow))
    return 'shadowed'
  })
}

/** Takes the rule's response, or else that of the rest of the chain, and applies the finishers. */
function finish(outcome: Outcome, { finishers }: Scope, next: Next): Answer {
  const response = typeof outcome === 'string' ? next() : outcome
  return finishers ? applyFinishers(response, finishers) : response
}

const applyFinishers = (response: Answer, finishers: Finisher[]): Answer =>
  finishers.reduce<Answer>((current, finisher) => andThen(current, finisher), response)

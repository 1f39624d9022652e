// Runs one block of rules within a pass, such as the RewriteRules of a folder, or the `rewrite` and
// `if` directives of a location. Unlike runner.ts it never calls the next step, because a block is
// only one phase of a pass.
import { andThen } from '../../http/maybe-promise.ts'
import { type Task, wait } from '../../http/task.ts'
import type { RuleList } from '../index/rule-lists.ts'
import type { RuleTable } from '../rule-table.ts'
import type { Scope } from '../scope.ts'
import type { PassScope } from './scope.ts'
import { traceFired } from './trace.ts'

/**
 * Fires the rules that match, in order, until one of them responds or does not continue. An action
 * that changes the URL must also update `scope.path`, which the later rules search.
 */
export function* runBlock(table: RuleTable, scope: PassScope): Task<Response | undefined> {
  scope.lastFired = -1
  scope.branches = undefined
  for (let last = -1; ; ) {
    const number = yield* wait(findFirstMatch(table, scope, last))
    if (number < 0) return undefined
    const rule = table.ruleAt(number)
    traceFired(scope, rule)
    const response = rule.action.run(scope)
    if (response) return yield* wait(response)
    scope.lastFired = number
    if (!rule.continues) return undefined
    last = (rule.continuesAt ?? number + 1) - 1
  }
}

/** Returns the number of the first rule after `last` that matches, or -1. It runs no action. */
export function findFirstMatch(
  table: RuleTable,
  scope: Scope,
  last = -1,
): number | Promise<number> {
  const lists: RuleList[] = []
  table.findCandidates(scope, lists)
  for (
    let number = table.nextCandidate(lists, last);
    number >= 0;
    number = table.nextCandidate(lists, number)
  ) {
    const matches = table.conditionAt(number).test(scope)
    if (matches === true) return number
    if (matches === false) continue
    return andThen(matches, (isMatch) => (isMatch ? number : findFirstMatch(table, scope, number)))
  }
  return -1
}

// Groups the problems that have one cause, so that 39 rules with the same mistake are read as one
// finding. Only the report is grouped: `--json` and the accepted file have an entry for each problem.
import type { SharedCause } from '../../inspect/check/finding.ts'
import type { Problem } from '../site/types.ts'

/** Problems with one cause, in the order of their lines. Most groups have a single problem. */
export type Group = [Problem, ...Problem[]]

/** Returns the groups in the order of their first problems. */
export function groupByCause(problems: Problem[]): Group[] {
  const groups = new Map<string, Group>()
  for (const problem of problems) {
    const { message, mend } = problem.cause ?? ownCauseOf(problem)
    const key = JSON.stringify([problem.kind, message, mend])
    const group = groups.get(key)
    if (group) group.push(problem)
    else groups.set(key, [problem])
  }
  return [...groups.values()]
}

/** Returns the words that describe the whole group. */
export const causeOf = ([first, ...others]: Group): SharedCause =>
  (others.length > 0 && first.cause) || ownCauseOf(first)

/** A problem's own words, without the name of its rule. Problems that agree in them are a group. */
const ownCauseOf = ({ message, mend, name }: Problem): SharedCause => ({
  message: abbreviateRule(message, name),
  mend: abbreviateRule(mend, name),
})

/** The step's name, which comes just before the rule's. The bound keeps the search linear. */
const TRAILING_STEP_NAME = /\w{0,40}$/

/**
 * Replaces `redirectsFile line 2 (/a /b)` with "this rule", since the rule is printed on its own
 * line. `ruleName` is the part after the step's name.
 */
function abbreviateRule(text: string, ruleName: string | undefined): string {
  const parts = ruleName ? text.split(` ${ruleName}`) : [text]
  return parts
    .reduce((before, after) => `${before.replace(TRAILING_STEP_NAME, '')}this rule${after}`)
    .replace(/^this/, 'This')
}

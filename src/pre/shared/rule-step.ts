import type { Place } from '../../router/link.ts'
import type { Middleware } from '../../router/types.ts'
import type { Rule } from '../../rules/rule.ts'
import { createRunner, type Deferred, linkOf, Runner } from '../../rules/runner.ts'
import type { SkipOptions } from './skip.ts'
import { defineStep } from './step.ts'

/** The step for a format's rules. `explain`, `check` and the inspector need nothing more. */
export const ruleStep = <Env>(
  name: string,
  rules: readonly Rule[],
  options: SkipOptions,
  places?: Place[],
): Middleware<Env> => defineStep({ name, facts: { rules }, options, places }, createRunner(rules))

/** The same for a list with holes, whose rules are parsed when a request or a tool needs them. */
export function deferringStep<Env>(
  name: string,
  parsed: readonly Rule[],
  deferred: Deferred,
  options: SkipOptions,
): Middleware<Env> {
  const runner = new Runner(parsed, deferred)
  let rules: Rule[] | undefined
  const facts = {
    get rules(): Rule[] {
      return (rules ??= runner.allRules())
    },
  }
  return defineStep({ name, facts, options }, linkOf(runner))
}

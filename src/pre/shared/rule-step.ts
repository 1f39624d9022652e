import type { Place } from '../../router/link.ts'
import type { Middleware } from '../../router/types.ts'
import type { Rule } from '../../rules/rule.ts'
import { createRunner } from '../../rules/runner.ts'
import type { SkipOptions } from './skip.ts'
import { defineStep } from './step.ts'

/** The step for a format's rules. `explain`, `check` and the inspector need nothing more. */
export const ruleStep = <Env>(
  name: string,
  rules: readonly Rule[],
  options: SkipOptions,
  places?: Place[],
): Middleware<Env> => defineStep({ name, facts: { rules }, options, places }, createRunner(rules))

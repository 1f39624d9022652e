import type { Step } from '../../pre/shared/facts.ts'
import type { Effect } from '../../rules/actions/action.ts'
import { labelOf, type Rule } from '../../rules/rule.ts'
import { isFullyDescribed } from './samples.ts'

/** A rule in its step. */
export interface SiteRule {
  step: Step
  rule: Rule
  /** What the step traces when this rule fires. */
  label: string
  effect: Effect
  /** Its samples show all of its conditions. */
  isKnown: boolean
}

export const rulesOf = (step: Step): SiteRule[] =>
  (step.facts?.rules ?? []).map((rule) => ({
    step,
    rule,
    label: labelOf(rule),
    effect: rule.action.describe(),
    isKnown: isFullyDescribed(rule.condition),
  }))

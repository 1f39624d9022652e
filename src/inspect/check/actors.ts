// An actor is whatever acted on a simulated request: a rule, a step or the router. This file
// describes actors and names them for messages. The names are part of stored messages, so their
// form must not change (see finding.ts).
import type { ActionDescription } from '../../rules/actions/action.ts'
import { labelOf, type Rule } from '../../rules/rule.ts'
import type { Step } from '../../steps/metadata.ts'
import type { NamedRule } from './finding.ts'
import { isFullyDescribed } from './samples.ts'

/** A rule has both members. A step that acted without a rule has no label. */
export interface Actor {
  step?: Step
  /** What the step reports to `c.trace` when the rule fires, such as `line 2: /old /new`. */
  label?: string
}

/** The router itself, which acts when it redirects to a route's own spelling of a path. */
export const ROUTER: Actor = {}

/** A rule together with the step that runs it. */
export interface SiteRule extends Actor {
  step: Step
  label: string
  rule: Rule
  action: ActionDescription
  /** Whether the rule's sample requests take all of its conditions into account. */
  isFullyDescribed: boolean
}

/** Lists the rules of a step. Only built-in steps have any. */
export const rulesOf = (step: Step): SiteRule[] =>
  (step.metadata?.rules ?? []).map((rule) => ({
    step,
    rule,
    label: labelOf(rule),
    action: rule.action.describe(),
    isFullyDescribed: isFullyDescribed(rule.condition),
  }))

export const isSameActor = (actor: Actor | undefined, rule: SiteRule): boolean =>
  actor?.step === rule.step && actor.label === rule.label

/** Gives `redirectsFile line 2 (/old /new)`, `httpsRedirect()` or `the router`. */
export function actorName({ step, label }: Actor): string {
  if (!step) return 'the router'
  return label ? `${step.name} ${ruleName(label)}` : `${step.name}()`
}

/** Pairs each rule with its name in a message. Whatever is not a rule is left out. */
export const nameRules = (rules: (SiteRule | undefined)[]): NamedRule[] =>
  [...new Set(rules)].flatMap((rule) =>
    rule ? { name: actorName(rule), origin: rule.rule.origin } : [],
  )

/** Splits a label after its position: `line 2`, `_redirects line 2` or `redirects[3]`. */
const POSITION_AND_TEXT = /^((?:\S+ )?\w+ \d+|\S+\]): (.*)$/s

/** Turns the label `line 2: /old /new` into `line 2 (/old /new)`, to use inside a sentence. */
export const ruleName = (label: string): string => label.replace(POSITION_AND_TEXT, '$1 ($2)')

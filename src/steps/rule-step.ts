// Turns a list of rules into a step. The step carries the rules as its metadata, which is all that
// `explain`, `check` and the inspector need in order to support a format.
import type { InstallPoint, Layer } from '../router/layer.ts'
import type { Middleware } from '../router/types.ts'
import type { RulePart } from '../rules/lazy-rules.ts'
import type { Rule } from '../rules/rule.ts'
import { createRunner, Runner, toLayer } from '../rules/runner.ts'
import { defineStep } from './define-step.ts'
import type { SkipOptions } from './skip.ts'

/**
 * Creates a step that runs the rules. `places` says where it may be installed; by default `pre`.
 */
export function ruleStep<Env>(
  name: string,
  rules: readonly Rule[],
  options: SkipOptions,
  places?: InstallPoint[],
): Middleware<Env> {
  return defineStep({ name, metadata: { rules }, options, places }, createRunner(rules))
}

/** Like `ruleStep`, for a long list that is only partly parsed at start-up. */
export function lazyRuleStep<Env>(
  name: string,
  parts: readonly RulePart[],
  options: SkipOptions,
): Middleware<Env> {
  const { layer, metadata } = createLazyRunner(parts)
  return defineStep({ name, metadata, options }, layer)
}

/** Returns the layer that runs the rules, and metadata that parses them all once a tool asks. */
export function createLazyRunner(parts: readonly RulePart[]): {
  layer: Layer
  metadata: { readonly rules: Rule[] }
} {
  const runner = new Runner(parts)
  let allRules: Rule[] | undefined
  const metadata = {
    get rules(): Rule[] {
      allRules ??= runner.table.allRules()
      return allRules
    },
  }
  return { layer: toLayer(runner), metadata }
}

import type { HealthcheckFacts } from '../pre/healthcheck/checker.ts'
import { factsOf, type Step } from '../pre/shared/step.ts'
import type { Context } from '../router/types.ts'

/** Whether a healthcheck among the links would answer, told without running its checkers. */
export const isProbe = (c: Context, links: Step[]): boolean =>
  (c.method === 'GET' || c.method === 'HEAD') &&
  links.some((link) => factsOf<HealthcheckFacts>(link, 'healthcheck')?.paths.includes(c.path))

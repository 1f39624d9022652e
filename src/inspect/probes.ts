import type { Step } from '../pre/shared/facts.ts'
import type { LinkContext } from '../router/link.ts'

/** Whether a healthcheck among the links would answer. */
export const isProbe = (c: LinkContext, links: Step[]): boolean =>
  links.some((link) => link.facts?.probes?.answers(c))

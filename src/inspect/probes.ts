import { after } from '../http/answer.ts'
import type { Step } from '../pre/shared/facts.ts'
import type { LinkContext } from '../router/link.ts'

/** Whether a healthcheck among the links would answer. */
export const isProbe = (c: LinkContext, links: Step[]): boolean | Promise<boolean> =>
  links.reduce<boolean | Promise<boolean>>(
    (found, { facts }) => after(found, (it) => it || (facts?.probes?.answers(c) ?? false)),
    false,
  )

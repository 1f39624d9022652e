// Finds what the sample requests could not show, so that the command can say what "No findings"
// does not cover.
import type { RuleOrigin } from '../../rules/rule.ts'
import type { Step } from '../../steps/metadata.ts'
import { layerName } from '../layers.ts'
import { isSameActor } from './actors.ts'
import { createFollower } from './follow-redirects.ts'
import type { AppModel } from './site.ts'

/** What was not checked in one Router. */
export interface Gaps {
  /** The names of the steps that did not run, because they may have side effects. */
  skippedSteps: string[]
  /** The rules that no sample set off, such as those that need a cookie. */
  untriedRules: RuleOrigin[]
  /** The rules that redirect or proxy to another host. */
  outboundRules: RuleOrigin[]
  /** Rules redirect within the site, but without a list of files no target counts as dead. */
  hasUnjudgedTargets: boolean
}

export function findGaps(site: AppModel): Gaps {
  const follow = createFollower(site)
  const skippedSteps = site.table.steps.flatMap((step: Step, index) =>
    step.metadata || step.neverDeniesAccess ? [] : layerName(step, index),
  )
  const gaps: Gaps = {
    skippedSteps,
    untriedRules: [],
    outboundRules: [],
    hasUnjudgedTargets: false,
  }

  for (const siteRule of site.rules) {
    const { rule, action, label } = siteRule
    const visits = site.visitSamples(siteRule)
    const visit = visits.find(({ actors }) => actors.some((actor) => isSameActor(actor, siteRule)))
    if (!visit) {
      // A rule that matched and gave way to a file was tried. Its label then has a suffix.
      const hasMatched = visits.some(({ actors }) =>
        actors.some((actor) => actor.label?.startsWith(label)),
      )
      if (!hasMatched) gaps.untriedRules.push(rule.origin)
    } else if (action.kind === 'proxy') {
      gaps.outboundRules.push(rule.origin)
    } else if (action.kind === 'redirect') {
      const { hops, finalVisit, cycle } = follow(visit)
      if (finalVisit) gaps.hasUnjudgedTargets ||= site.filePaths.length === 0
      else if (!cycle && hops.length === 1) gaps.outboundRules.push(rule.origin)
    }
  }
  return gaps
}

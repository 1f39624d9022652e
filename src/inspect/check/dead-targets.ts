// Redirects that end where nothing is served.

import type { TracedFinding } from './finding.ts'
import { sampleOf } from './samples.ts'
import { commonStart, servesBelow } from './served.ts'
import { isRule, nameActor, type Site } from './site.ts'
import { follower } from './trail.ts'

export function deadTargets(site: Site): TracedFinding[] {
  // Without the files, any target could be one of them.
  if (site.filePaths.length === 0) return []
  const follow = follower(site)
  const sources = site.rules.flatMap(({ rule }) => sampleOf(rule, 0)?.target ?? [])

  return site.rules.flatMap((rule): TracedFinding | [] => {
    if (rule.effect.kind !== 'redirect') return []
    const trails = site
      .visitsOf(rule)
      .map(follow)
      .filter(({ hops }) => isRule(hops[0]?.actors.at(-1), rule))
    // If a later rule sends it on, that rule is the one to mend.
    const ends = trails.map(({ hops, last }) => (hops.length === 1 ? last : undefined))
    if (ends.length === 0 || !ends.every((end) => end?.status === 404 && !end.hasOwnNotFound))
      return []

    const { isOpen } = rule.effect
    const start = commonStart(trails.map(({ end }) => new URL(end).pathname))
    const fixed = isOpen ? start.slice(0, start.lastIndexOf('/') + 1) : start
    // Other captures than the samples' may still reach a file, a route or another rule.
    if (isOpen && (servesBelow(site, fixed) || sources.some((it) => it.startsWith(fixed))))
      return []
    return {
      kind: 'dead-target',
      message: `${nameActor(rule)} redirects to ${fixed}${isOpen ? '…' : ''}, which no file or route serves`,
      mend: 'Correct the target, or add the page',
      origin: rule.rule.origin,
      target: fixed,
    }
  })
}

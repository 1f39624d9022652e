// Says what `check` skipped or could not judge, so that "No findings" is not taken to cover it.
import type { Gaps } from '../../inspect/check/gaps.ts'
import type { RuleOrigin } from '../../rules/rule.ts'
import type { Site } from '../site/types.ts'
import { describeUnreadLists } from '../site/unread.ts'
import { formatCount } from '../terminal.ts'
import type { PlatformCode } from './platform-code.ts'
import { formatLocation } from './print.ts'
import { type Inspection, knowsAllPages } from './problems.ts'

const MAX_NAMED_RULES = 3

/** Returns a sentence, without its full stop, for each thing that was not checked. */
export function describeSkipped(site: Site, inspection: Inspection): string[] {
  const { platformCode, gaps } = inspection
  return [
    ...describeUnreadLists(site),
    ...describeSkippedCode(site, platformCode),
    describeSkippedSteps(gaps),
    describeUntriedRules(site, inspection),
    describeOutboundRules(site, inspection),
    describeSkippedChecks(site, gaps),
  ].filter((note) => note !== undefined)
}

/** Names the middleware and the configs that only the platform runs. `explain` prints this too. */
export function describeSkippedCode({ layout }: Site, platformCode: PlatformCode[]): string[] {
  // Once the site has moved, that code no longer runs anywhere, and is a finding instead.
  if (!layout || layout.settings.path) return []
  const namesOf = (wanted: PlatformCode['kind']): string =>
    platformCode
      .filter(({ kind }) => kind === wanted)
      .map(({ problem: { file, rule } }) => (rule ? `${rule} in ${file}` : file))
      .join(', ')
  const middleware = namesOf('middleware')
  const configs = layout.isSingleFile ? '' : namesOf('config')
  return [
    middleware &&
      `Skipped ${middleware}. Only the platform runs that code, and it may guard the site`,
    configs && `Skipped ${configs}. The rules in there are not read, and they may guard the site`,
  ].filter(Boolean)
}

function describeSkippedSteps(gaps: Gaps[]): string | undefined {
  const names = [...new Set(gaps.flatMap(({ skippedSteps }) => skippedSteps))]
  if (names.length === 0) return undefined
  return `Skipped ${formatCount(names.length, 'step')} of the app, which may change requests: ${names.join(', ')}`
}

function describeUntriedRules(site: Site, { gaps, problems }: Inspection): string | undefined {
  // A rule that never fires for a known reason has a finding already.
  const reported = new Set(problems.map((problem) => `${formatLocation(problem)} ${problem.rule}`))
  const origins = gaps
    .flatMap(({ untriedRules }) => untriedRules)
    .filter((origin) => !reported.has(`${formatLocation(site.locate(origin))} ${origin.text}`))
  if (origins.length === 0) return undefined
  return `Skipped ${listRules(origins, site)} that no test request set off. A rule may need a header, a cookie or a country: try it with preroute explain`
}

function describeOutboundRules(site: Site, { gaps, uncertain }: Inspection): string | undefined {
  // Where all pages are known, a target is uncertain only if the platform itself serves it.
  const toPlatform =
    site.layout && knowsAllPages(site.layout)
      ? uncertain.flatMap(({ target, origin }) => (target !== undefined && origin) || [])
      : []
  const origins = [...gaps.flatMap(({ outboundRules }) => outboundRules), ...toPlatform]
  if (origins.length === 0) return undefined
  return `Skipped the target of ${listRules(origins, site)}, because another host or a function serves it`
}

/** Says which checks were skipped because the command cannot see all of the site's pages. */
function describeSkippedChecks({ layout }: Site, gaps: Gaps[]): string | undefined {
  if (!layout || knowsAllPages(layout)) {
    return gaps.some(({ hasUnjudgedTargets }) => hasUnjudgedTargets)
      ? 'Skipped the dead-target check of redirects, because the app serves no files that can be listed. The targets of rewrites were checked'
      : undefined
  }
  const skipped = 'Skipped the dead-target and unserved-rewrite checks'
  if (layout.published)
    return `${skipped}, because ${layout.serverCode} may serve paths that have no file`
  const forms =
    layout.platform === 'netlify' && !layout.isSingleFile ? ' the search for forms,' : ''
  return `${skipped},${forms} and loops and chains that depend on a page, because there is no published folder. Add --files DIR`
}

/** Gives `5 rules (_redirects:3, _redirects:4, _redirects:9, …)`. */
function listRules(origins: RuleOrigin[], site: Site): string {
  const places = origins
    .slice(0, MAX_NAMED_RULES)
    .map((origin) => formatLocation(site.locate(origin)))
  if (origins.length > places.length) places.push('…')
  return `${formatCount(origins.length, 'rule')} (${[...new Set(places)].join(', ')})`
}

// Finds rewrites (`unserved-rewrite`) and redirects (`dead-target`) that lead to a 404.
//
// A target is "open" if it includes text from the request, as `/docs/:splat` does. Made-up values
// will rarely name a real page, so an open target is reported only if nothing at all is served
// under its fixed prefix.
import type { Route } from '../../router/table.ts'
import { CATCH_ALL, CONSTRAINED, listVariants, parsePattern, WILDCARD } from '../../tree/pattern.ts'
import { fileServerOf } from '../layers.ts'
import { actorName, isSameActor, type SiteRule } from './actors.ts'
import type { DetailedFinding } from './finding.ts'
import { createFollower, type RedirectChain } from './follow-redirects.ts'
import { sampleRequest } from './samples.ts'
import type { Visit } from './simulate.ts'
import { type AppModel, THOROUGH_SAMPLE_COUNT } from './site.ts'

export function findUnservedRewrites(site: AppModel): DetailedFinding[] {
  return site.rules.flatMap((siteRule): DetailedFinding | [] => {
    const { kind, status, fixedPrefix } = siteRule.action
    if (kind !== 'rewrite' || status !== 200) return []
    // A few samples clear most rules, so the thorough run is seldom needed.
    if (!areAllNotFound(visitsThatFire(site, siteRule))) return []
    if (fixedPrefix !== undefined && servesPrefix(site, fixedPrefix || '/')) return []
    const visits = visitsThatFire(site, siteRule, THOROUGH_SAMPLE_COUNT)
    if (!areAllNotFound(visits)) return []

    const paths = [...new Set(visits.map(({ path }) => path))]
    // A target is open too if the samples reached different paths. Every path starts with '/'.
    const isOpen = paths.length > 1 || fixedPrefix !== undefined
    const target = commonPrefix(fixedPrefix === undefined ? paths : [...paths, fixedPrefix || '/'])
    if (isOpen && (servesPrefix(site, target) || hasLaterRuleUnder(site, siteRule, target)))
      return []
    const whatCouldServe = site.filePaths.length > 0 ? 'file or route' : 'route'
    return {
      kind: 'unserved-rewrite',
      message: `${actorName(siteRule)} rewrites to ${target}${isOpen ? '…' : ''}, which no ${whatCouldServe} serves`,
      mend: 'Correct the target, or add a route for it',
      origin: siteRule.rule.origin,
      target,
    }
  })
}

export function findDeadTargets(site: AppModel): DetailedFinding[] {
  // If the files are not known, any target could be one of them.
  if (site.filePaths.length === 0) return []
  const follow = createFollower(site)
  const ruleSources = site.rules.flatMap(({ rule }) => sampleRequest(rule, 0)?.target ?? [])

  return site.rules.flatMap((siteRule): DetailedFinding | [] => {
    const { kind, isOpen } = siteRule.action
    if (kind !== 'redirect') return []
    const chains = site
      .visitSamples(siteRule)
      .map(follow)
      .filter(({ hops }) => isSameActor(hops[0]?.actors.at(-1), siteRule))
    if (chains.length === 0 || !chains.every(leadsStraightTo404)) return []

    let target = commonPrefix(chains.map(({ finalUrl }) => new URL(finalUrl).pathname))
    if (isOpen) {
      target = target.slice(0, target.lastIndexOf('/') + 1)
      const hasRule = (): boolean => ruleSources.some((source) => source.startsWith(target))
      if (servesPrefix(site, target) || hasRule()) return []
    }
    return {
      kind: 'dead-target',
      message: `${actorName(siteRule)} redirects to ${target}${isOpen ? '…' : ''}, which no file or route serves`,
      mend: 'Correct the target, or add the page',
      origin: siteRule.rule.origin,
      target,
    }
  })
}

const visitsThatFire = (site: AppModel, siteRule: SiteRule, sampleCount?: number): Visit[] =>
  site
    .visitSamples(siteRule, sampleCount)
    .filter(({ actors }) => actors.some((actor) => isSameActor(actor, siteRule)))

const areAllNotFound = (visits: Visit[]): boolean =>
  visits.length > 0 && visits.every(({ status }) => status === 404)

/**
 * In a longer chain, the rule that makes the last redirect is the one to fix. A `notFound` handler of
 * the app's own is not run by `check` and may serve the page, so such a 404 is not certain.
 */
const leadsStraightTo404 = ({ hops, finalVisit }: RedirectChain): boolean =>
  hops.length === 1 && finalVisit?.status === 404 && !finalVisit.hasCustomNotFound

/** Whether a step after the rule's own has a rule for some path that starts with `prefix`. */
function hasLaterRuleUnder(
  { table, rules }: AppModel,
  siteRule: SiteRule,
  prefix: string,
): boolean {
  const stepIndex = table.steps.indexOf(siteRule.step)
  return rules.some(
    (later) =>
      table.steps.indexOf(later.step) > stepIndex &&
      sampleRequest(later.rule, 0)?.target.startsWith(prefix),
  )
}

/** Whether a route or a file serves some path that starts with `prefix`. */
function servesPrefix({ table, filePaths }: AppModel, prefix: string): boolean {
  const segments = prefix.toLowerCase().split('/')
  // A route to `serveFiles` serves only the files that exist, whatever its pattern matches.
  const hasRoute = table.routes.some(
    (route) => !fileServerOf(route.layers()) && canStartWith(route, segments),
  )
  return hasRoute || filePaths.some((path) => path.startsWith(prefix))
}

/** Whether a path of the route can start with these segments. The last one may be incomplete. */
function canStartWith({ pattern }: Route, segments: string[]): boolean {
  return listVariants(parsePattern(pattern)).some(({ shape }) => shapeStartsWith(shape, segments))
}

function shapeStartsWith(shape: string, segments: string[]): boolean {
  const routeSegments = shape.toLowerCase().split('/')
  const catchAllIndex = routeSegments.indexOf(CATCH_ALL)
  return segments.every((segment, index) => {
    const routeSegment = routeSegments[index] ?? ''
    if (routeSegment === WILDCARD || routeSegment === CONSTRAINED) return true
    if (catchAllIndex >= 0 && index >= catchAllIndex) return true
    const isLast = index === segments.length - 1
    return isLast ? routeSegment.startsWith(segment) : routeSegment === segment
  })
}

function commonPrefix(texts: string[]): string {
  let prefix = texts[0] ?? ''
  for (const text of texts) {
    while (!text.startsWith(prefix)) prefix = prefix.slice(0, -1)
  }
  return prefix
}

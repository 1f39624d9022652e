// Rules that never fire, and rewrites that lead nowhere.
import { YIELDS } from '../../pre/redirects-file/types.ts'
import type { Table } from '../../router/table.ts'
import { CATCH_ALL, parsePattern, WILDCARD } from '../../tree/pattern.ts'
import type { Finding } from './finding.ts'
import type { Rule } from './rules.ts'
import { type Actor, isRule, nameActor, type Site, type Visit } from './site.ts'

// A rule is called hidden only after this many different tries.
const THOROUGH = 120

const fires = (visit: Visit, rule: Rule): boolean =>
  visit.actors.some((actor) => isRule(actor, rule))

/** Who took the request from the rule, if that is sure to happen. */
function hiderIn({ actors }: Visit, rule: Rule, { steps }: Table): Actor | undefined {
  const sameStep = actors.find(({ step }) => step === rule.step)
  const earlier = actors.filter(
    ({ step }) => step && steps.indexOf(step) < steps.indexOf(rule.step),
  )
  const isSure = earlier.every(({ step }) => !step?.hasSkip && step?.facts?.kind !== 'rewriteUri')
  return isSure ? (sameStep ?? earlier.at(-1)) : undefined
}

export function hiddenRules(site: Site): Finding[] {
  // One step's rewrite may feed a later rule whose own samples never get there.
  const fired = new Set(
    site.rules
      .flatMap((rule) => site.visitsOf(rule))
      .flatMap(({ actors }) => actors.map(keyIn(site))),
  )
  return site.rules.flatMap((rule): Finding | [] => {
    if (!rule.isKnown || fired.has(keyIn(site)(rule))) return []
    const visits = site.visitsOf(rule, THOROUGH)
    const hiders = visits.map((visit) =>
      fires(visit, rule) ? undefined : hiderIn(visit, rule, site.table),
    )
    const [hider] = hiders
    if (!hider || hiders.includes(undefined)) return []
    const yields = hider.label === rule.label + YIELDS
    return {
      kind: 'hidden-rule',
      message: `${nameActor(rule)} never fires: ${yields ? 'a route' : nameActor(hider)} takes its requests`,
      mend: yields
        ? 'Force it with "!" after the status, or remove it'
        : 'Move it before the other, or remove it',
    }
  })
}

const keyIn =
  ({ table }: Site) =>
  ({ step, label }: Actor): string =>
    `${step && table.steps.indexOf(step)} ${label}`

function commonStart(texts: string[]): string {
  let start = texts[0] ?? ''
  for (const text of texts) while (!text.startsWith(start)) start = start.slice(0, -1)
  return start
}

/** Whether a route serves some path that starts like this. */
function servesBelow({ routes }: Table, start: string): boolean {
  const sent = start.toLowerCase().split('/')
  return routes.some(({ pattern }) => {
    const wanted = parsePattern(pattern).shape.toLowerCase().split('/')
    const rest = wanted.indexOf(CATCH_ALL)
    return sent.every((segment, i) => {
      const own = wanted[i] ?? ''
      if (own === WILDCARD || (rest >= 0 && i >= rest)) return true
      return i === sent.length - 1 ? own.startsWith(segment) : own === segment
    })
  })
}

export function unservedRewrites(site: Site): Finding[] {
  const { steps } = site.table
  const isUnserved = (visits: Visit[]): boolean =>
    visits.length > 0 && visits.every(({ status }) => status === 404)
  const firing = (rule: Rule, count?: number): Visit[] =>
    site.visitsOf(rule, count).filter((visit) => fires(visit, rule))

  return site.rules.flatMap((rule): Finding | [] => {
    if (rule.status !== 200 || !isUnserved(firing(rule))) return []
    const visits = firing(rule, THOROUGH)
    const paths = [...new Set(visits.map(({ path }) => path))]
    const isOpen = paths.length > 1 || rule.openStart !== undefined
    const start = commonStart(
      rule.openStart === undefined ? paths : [...paths, rule.openStart || '/'],
    )
    // Other captures than the samples' may still reach a route, or a rule of a later step.
    const feeds = (later: Rule): boolean =>
      steps.indexOf(later.step) > steps.indexOf(rule.step) &&
      Boolean(later.sample(0)?.target.startsWith(start))
    if (
      !isUnserved(visits) ||
      (isOpen && (servesBelow(site.table, start) || site.rules.some(feeds)))
    )
      return []
    return {
      kind: 'unserved-rewrite',
      message: `${nameActor(rule)} rewrites to ${start}${isOpen ? '…' : ''}, which no route serves`,
      mend: 'Correct the target, or add a route for it',
    }
  })
}

// Rules that never fire, and rewrites that lead nowhere.

import type { Step } from '../../pre/shared/facts.ts'
import type { Table } from '../../router/table.ts'
import { yieldLabelOf } from '../../rules/rule.ts'
import { CATCH_ALL, parsePattern, WILDCARD } from '../../tree/pattern.ts'
import type { Finding } from './finding.ts'
import type { SiteRule } from './rules.ts'
import { sampleOf } from './samples.ts'
import { isRule, nameActor, type Site } from './site.ts'
import type { Actor, Visit } from './visit.ts'

// A rule is called hidden only after this many different tries.
const THOROUGH = 120

const fires = (visit: Visit, rule: SiteRule): boolean =>
  visit.actors.some((actor) => isRule(actor, rule))

/** Who took the request from the rule, if that is sure to happen. */
function hiderIn(
  { actors }: Visit,
  rule: SiteRule,
  steps: Step[],
  ruleOf: (actor: Actor) => SiteRule | undefined,
): Actor | undefined {
  const place = steps.indexOf(rule.step)
  const ahead = actors.filter(
    (actor) =>
      actor.step && steps.indexOf(actor.step) <= place && ruleOf(actor)?.effect.kind !== 'headers',
  )
  // A step's own `skip` holds for all of its rules alike.
  const mayStandAside = (actor: Actor): boolean =>
    (actor.step !== rule.step && actor.step?.hasSkip) || ruleOf(actor)?.isKnown === false
  return ahead.some(mayStandAside) ? undefined : ahead.at(-1)
}

export function hiddenRules(site: Site): Finding[] {
  // One step's rewrite may feed a later rule whose own samples never get there.
  const fired = new Set(
    site.rules
      .flatMap((rule) => site.visitsOf(rule))
      .flatMap(({ actors }) => actors.map(keyIn(site))),
  )
  const byKey = new Map(site.rules.map((rule) => [keyIn(site)(rule), rule]))
  const ruleOf = (actor: Actor): SiteRule | undefined => byKey.get(keyIn(site)(actor))
  return site.rules.flatMap((rule): Finding | [] => {
    if (!rule.isKnown || fired.has(keyIn(site)(rule))) return []
    const visits = site.visitsOf(rule, THOROUGH)
    const hiders = visits.map((visit) =>
      fires(visit, rule) ? undefined : hiderIn(visit, rule, site.table.steps, ruleOf),
    )
    const [hider] = hiders
    if (!hider || hiders.includes(undefined)) return []
    const rival = rule.rule.yieldsTo?.find((it) => hider.label === yieldLabelOf(rule.rule, it))
    return {
      kind: 'hidden-rule',
      message: `${nameActor(rule)} never fires: ${rival?.name ?? nameActor(hider)} takes its requests`,
      mend: rival?.mend ?? 'Move it before the other, or remove it',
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
  const firing = (rule: SiteRule, count?: number): Visit[] =>
    site.visitsOf(rule, count).filter((visit) => fires(visit, rule))

  return site.rules.flatMap((rule): Finding | [] => {
    const { kind, status, openStart } = rule.effect
    if (kind !== 'rewrite' || status !== 200 || !isUnserved(firing(rule))) return []
    const visits = firing(rule, THOROUGH)
    const paths = [...new Set(visits.map(({ path }) => path))]
    const isOpen = paths.length > 1 || openStart !== undefined
    const start = commonStart(openStart === undefined ? paths : [...paths, openStart || '/'])
    // Other captures than the samples' may still reach a route, or a rule of a later step.
    const feeds = (later: SiteRule): boolean =>
      steps.indexOf(later.step) > steps.indexOf(rule.step) &&
      Boolean(sampleOf(later.rule, 0)?.target.startsWith(start))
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

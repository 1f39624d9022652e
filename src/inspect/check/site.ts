// Sends made-up requests through the built-in steps and the lookup. The user's own steps are left
// out: they may need an environment, or have effects.

import { originOf } from '../../http/request-line.ts'
import { corrected, type RedirectFacts } from '../../pre/redirect/policy.ts'
import { factsOf, type Step } from '../../pre/shared/step.ts'
import { RequestContext } from '../../router/context.ts'
import { resolve } from '../../router/resolve.ts'
import type { Table } from '../../router/table.ts'
import { isProbe } from '../probes.ts'
import { type Rule, rulesOf, type Sample } from './rules.ts'

/** A rule that fired, a step without rules that acted, or the router, which has no step. */
export interface Actor {
  step?: Step
  label?: string
}

export interface Visit {
  method: string
  url: string
  /** In order. With a redirect, the last one made it. */
  actors: Actor[]
  /** 0 if the way could not be followed. */
  status: number
  location?: string
  /** The path after the steps. */
  path: string
}

export interface Site {
  table: Table
  rules: Rule[]
  /** Where no redirect step objects to the scheme or the host. */
  origin: string
  visit(method: string, url: string): Visit
  /** The visits of a rule's first `count` samples, each URL once. */
  visitsOf(rule: Rule, count?: number): Visit[]
}

/** A reserved name, so that no rule singles it out. */
export const NEUTRAL_HOST = 'your-site.invalid'
export const NEUTRAL_SPELLINGS: string[] = [NEUTRAL_HOST, `www.${NEUTRAL_HOST}`]

const PURE_STEPS = ['redirect', 'rewrite', 'rewriteUri', 'redirectsFile']

export function nameActor({ step, label }: Actor): string {
  if (!step) return 'the router'
  return label ? `${step.name} ${label.replace(/^(\w+ \d+): (.*)$/s, '$1 ($2)')}` : `${step.name}()`
}

export const isRule = (actor: Actor | undefined, rule: Rule): boolean =>
  actor?.step === rule.step && actor.label === rule.label

export function policiesOf(table: Table): { step: Step; facts: RedirectFacts }[] {
  return table.steps.flatMap((step) => {
    const facts = factsOf<RedirectFacts>(step, 'redirect')
    return facts ? { step, facts } : []
  })
}

export function createSite(table: Table): Site {
  const home = policiesOf(table).reduce(
    (address, { facts }) => corrected(facts.policy, address) ?? address,
    {
      scheme: 'https',
      host: NEUTRAL_HOST,
      path: '/',
    },
  )
  const origin = originOf(home)
  const visits = new Map<string, Visit>()
  const visit = (method: string, url: string): Visit => {
    const key = `${method} ${url}`
    if (!visits.has(key)) visits.set(key, simulate(table, method, url))
    return visits.get(key) as Visit
  }
  const visitSample = (sample: Sample | undefined): Visit[] =>
    sample ? [visit(sample.method, (sample.origin ?? origin) + sample.target)] : []
  const visitsOf = (rule: Rule, count = 6): Visit[] => [
    ...new Set(
      Array.from({ length: count }, (_, variant) => visitSample(rule.sample(variant))).flat(),
    ),
  ]
  return { table, rules: table.steps.flatMap(rulesOf), origin, visit, visitsOf }
}

function simulate(table: Table, method: string, url: string): Visit {
  const visit: Visit = { method, url, actors: [], status: 0, path: '' }
  try {
    const c = new RequestContext(table, new Request(url, { method }))
    for (const step of table.steps as Step[]) {
      if (isProbe(c, [step])) {
        return { ...visit, actors: [...visit.actors, { step }], status: 200, path: c.path }
      }
      const answer = PURE_STEPS.includes(step.facts?.kind ?? '') && runStep(c, step, visit.actors)
      if (answer) {
        return {
          ...visit,
          status: answer.status,
          location: answer.headers.get('location') ?? undefined,
        }
      }
    }
    const found = resolve(c)
    if ('links' in found || isProbe(c, table.middleware)) {
      return { ...visit, status: 200, path: c.path }
    }
    if (found.location) visit.actors.push({})
    return { ...visit, status: found.status, location: found.location, path: c.path }
  } catch {
    // A skip or match function needed the environment, or the sample was refused.
    return visit
  }
}

/** The step's own answer, if it gives one. */
function runStep(c: RequestContext, step: Step, actors: Actor[]): Response | undefined {
  const { href } = c
  let label: string | undefined
  let passedOn = false
  c.trace = (rule) => {
    label = rule
  }
  const answer = step(c, () => {
    passedOn = true
    return new Response()
  })
  if (label || !passedOn || c.href !== href) actors.push({ step, label })
  return passedOn ? undefined : (answer as Response)
}

// Sends a made-up request through the built-in steps and the lookup. The user's own steps are left
// out: they may need an environment, or have effects.

import type { Step } from '../../pre/shared/facts.ts'
import { RequestContext } from '../../router/context.ts'
import { resolve } from '../../router/resolve.ts'
import type { Table } from '../../router/table.ts'
import { cleanBeforeSteps } from '../../router/unclean-path.ts'
import { isProbe } from '../probes.ts'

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

export function simulate(table: Table, method: string, url: string): Visit {
  const visit: Visit = { method, url, actors: [], status: 0, path: '' }
  try {
    const c = new RequestContext(table, new Request(url, { method }))
    cleanBeforeSteps(c)
    for (const step of table.steps as Step[]) {
      if (atOnce(isProbe(c, [step]))) {
        return { ...visit, actors: [...visit.actors, { step }], status: 200, path: c.path }
      }
      const hasNoEffects = step.facts?.rules ?? step.facts?.spelling
      const answer = hasNoEffects && runStep(c, step, visit.actors)
      if (answer) {
        const location = answer.headers.get('location') ?? undefined
        return { ...visit, status: answer.status, location }
      }
    }
    const found = resolve(c)
    if ('links' in found || atOnce(isProbe(c, table.middleware))) {
      return { ...visit, status: 200, path: c.path }
    }
    if (found.location) visit.actors.push({})
    return { ...visit, status: found.status, location: found.location, path: c.path }
  } catch {
    // A skip or match function needed the environment or more time, or the sample was refused.
    return visit
  }
}

/** The step's own answer, if it gives one. */
function runStep(c: RequestContext, step: Step, actors: Actor[]): Response | undefined {
  const { href } = c
  const labels: string[] = []
  let passedOn = false
  c.trace = (label) => labels.push(label)
  const answer = step(c, () => {
    passedOn = true
    return new Response()
  })
  actors.push(...labels.map((label) => ({ step, label })))
  if (labels.length === 0 && (!passedOn || c.href !== href)) actors.push({ step })
  if (!passedOn) return atOnce(answer)
  if (answer instanceof Promise) answer.catch(() => {})
  return undefined
}

/** `check` cannot wait, so it gives up a way that needs a Promise. */
function atOnce<Result>(result: Result | Promise<Result>): Result {
  if (!(result instanceof Promise)) return result
  result.catch(() => {})
  throw new Error('The way is not known yet')
}

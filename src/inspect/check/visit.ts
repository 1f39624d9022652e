// Sends a made-up request through the built-in steps and the lookup. The user's own steps are left
// out: they may need an environment, or have effects.

import { standIns } from '../../files/find.ts'
import type { Files } from '../../files/types.ts'
import type { Step } from '../../pre/shared/facts.ts'
import { RequestContext } from '../../router/context.ts'
import { chainFor } from '../../router/miss.ts'
import { resolve } from '../../router/resolve.ts'
import type { Table } from '../../router/table.ts'
import { cleanBeforeSteps } from '../../router/unclean-path.ts'
import { fileServerOf } from '../file-server.ts'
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
  /** The step in which it was lost. */
  lostAt?: Step
  location?: string
  /** The status that a rule gives to whatever page it leads to. */
  pageStatus?: number
  /** A `notFound` of the user's answers, and may well have a page. */
  hasOwnNotFound?: boolean
  /** The path after the steps. */
  path: string
}

export function simulate(
  table: Table,
  listingOf: (files: Files) => Files,
  method: string,
  url: string,
): Visit {
  const visit: Visit = { method, url, actors: [], status: 0, path: '' }
  let current: Step | undefined
  try {
    const c = new RequestContext(table, new Request(url, { method }))
    c.trace = () => {}
    standIns.set(c, listingOf)
    cleanBeforeSteps(c)
    for (const step of table.steps as Step[]) {
      current = step
      if (atOnce(isProbe(c, [step]))) {
        return { ...visit, actors: [...visit.actors, { step }], status: 200, path: c.path }
      }
      const hasNoEffects = step.facts?.rules ?? step.facts?.spelling
      const answer = hasNoEffects && runStep(c, step, visit)
      if (answer) {
        const location = answer.headers.get('location') ?? undefined
        return { ...visit, status: answer.status, location }
      }
    }
    current = undefined
    const found = resolve(c)
    const chain = 'links' in found ? found.links() : chainFor(c, found)
    const server = fileServerOf(chain)
    if (server && !atOnce(isProbe(c, table.middleware))) {
      const { status, location } = atOnce(server.planFor(c))
      if (location) visit.actors.push({ step: chain.at(-1) })
      return { ...visit, status: visit.pageStatus ?? status, location, path: c.path }
    }
    if ('links' in found || atOnce(isProbe(c, table.middleware))) {
      return { ...visit, status: 200, path: c.path }
    }
    const hasOwnNotFound = found.status === 404 && table.fallbackFor(c.path) !== undefined
    if (found.location) visit.actors.push({})
    return {
      ...visit,
      status: found.status,
      location: found.location,
      path: c.path,
      hasOwnNotFound,
    }
  } catch {
    // A skip or match function needed the environment or more time, or the sample was refused.
    return { ...visit, lostAt: current }
  }
}

/** The step's own answer, if it gives one. */
function runStep(c: RequestContext, step: Step, visit: Visit): Response | undefined {
  const { actors } = visit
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
  else if (answer.status !== 200) visit.pageStatus = answer.status
  return undefined
}

/** `check` cannot wait, so it gives up a way that needs a Promise. */
function atOnce<Result>(result: Result | Promise<Result>): Result {
  if (!(result instanceof Promise)) return result
  result.catch(() => {})
  throw new Error('The way is not known yet')
}

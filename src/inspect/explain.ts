import type { Plan } from '../files/plan.ts'
import { snapshot } from '../http/request-line.ts'
import type { Step } from '../pre/shared/facts.ts'
import { errorResponse } from '../router/chain.ts'
import { RequestContext } from '../router/context.ts'
import { runSteps } from '../router/dispatch.ts'
import { type Link, named } from '../router/link.ts'
import { chainFor } from '../router/miss.ts'
import { type Miss, resolve } from '../router/resolve.ts'
import { type App, nameOf, tableIn } from './app.ts'
import { type ExplainedStep, type Explanation, printable } from './explanation.ts'
import { fileServerOf } from './file-server.ts'
import { nearestRoutes } from './nearest.ts'
import { isProbe } from './probes.ts'

type Outcome = Omit<Explanation, 'request' | 'steps'>

/**
 * Runs the app's steps and its lookup for a request, but no middleware and no handler.
 * @example console.log(await explain(app, '/v1/users/7'))
 */
export async function explain<Env>(
  app: App<Env>,
  request: Request | string | URL,
  env?: Env,
): Promise<Explanation> {
  const table = tableIn(app)
  const sent =
    typeof request === 'string' || request instanceof URL
      ? new Request(String(request).replace(/^\//, 'http://localhost/'))
      : request
  const steps: ExplainedStep[] = []
  let c: RequestContext
  try {
    c = new RequestContext(table, sent, env)
  } catch (error) {
    const { status } = errorResponse(error)
    const reason =
      status === 414
        ? 'The URL is longer than maxUrlLength'
        : 'The URL has a bad host or a malformed escape'
    return printable({
      request: { method: sent.method, url: sent.url },
      steps,
      answeredBy: 'router',
      status,
      reason,
      middleware: [],
    })
  }

  let looked: Outcome | undefined
  const lookUp: Link = async () => {
    looked = await lookupOutcome(c)
    const { status, location } = looked
    // A stand-in for the steps that wrap the response.
    return new Response(null, { status, headers: location ? { location } : {} })
  }
  c.trace = (rule) => {
    const entry = steps.at(-1)
    const step: Step | undefined = table.steps[steps.length - 1]
    // Several rules of one step may fire.
    if (entry) entry.rule = entry.rule && step?.facts?.rules ? `${entry.rule}; ${rule}` : rule
  }
  const response = await runSteps(c, [
    ...table.steps.map((step, i) => recorded(step, i, steps)),
    lookUp,
  ])
  response.body?.cancel().catch(() => {})

  const outcome = looked ?? stepOutcome(c, steps, response)
  if (response.status !== outcome.status) {
    outcome.reason += `; a step then makes it ${response.status}`
  }
  return printable({ request: snapshot(c.original), steps, ...outcome, status: response.status })
}

function recorded(step: Link, index: number, log: ExplainedStep[]): Link {
  return named(step.name, (c, next) => {
    const before = snapshot(c)
    const entry: ExplainedStep = {
      name: nameOf(step, index),
      before,
      after: before,
      answered: true,
    }
    log.push(entry)
    return step(c, () => {
      entry.after = snapshot(c)
      entry.answered = false
      return next()
    })
  })
}

function stepOutcome(
  c: RequestContext,
  steps: ExplainedStep[],
  { status, headers }: Response,
): Outcome {
  const last = steps.at(-1) as ExplainedStep
  last.after = snapshot(c)
  const location = headers.get('location')
  let reason = `${last.name} ${location ? `redirects to ${location}` : 'answers'}`
  if (c.error instanceof Error) reason = `${last.name} throws ${JSON.stringify(c.error.message)}`
  return { answeredBy: 'step', status, reason, ...(location && { location }), middleware: [] }
}

async function lookupOutcome(c: RequestContext): Promise<Outcome> {
  const found = resolve(c)
  if (await isProbe(c, c.router.middleware)) {
    return {
      answeredBy: 'step',
      status: 200,
      reason: 'healthcheck answers, as middleware',
      middleware: [],
    }
  }
  const isRoute = 'links' in found
  const chain = isRoute ? found.links() : chainFor(c, found)
  const middleware = chain.slice(0, -1).map(nameOf)
  const bound = c.route !== undefined && { route: c.route, params: { ...c.params } }
  const plan = await fileServerOf(chain)?.planFor(c)
  if (plan) {
    const { status, location } = plan
    const reason = `serveFiles ${fileReason(plan, c.path)}`
    return {
      answeredBy: 'route',
      status,
      reason,
      ...(location && { location }),
      ...bound,
      middleware,
    }
  }
  if (isRoute) {
    const reason = `The route ${found.method} ${found.pattern} serves it`
    return { answeredBy: 'route', status: 200, reason, ...bound, middleware }
  }
  const nearest = found.status === 404 && { nearest: nearestRoutes(c.router, c.method, c.path) }
  return {
    answeredBy: 'router',
    ...found,
    reason: reasonFor(c, found),
    ...bound,
    ...nearest,
    middleware,
  }
}

function fileReason({ status, location, page, isFallback }: Plan, path: string): string {
  if (location) return `redirects to ${location}`
  if (page) return `sends ${page.path}${isFallback ? `, since no route or file fits ${path}` : ''}`
  return status === 405 ? 'answers only GET and HEAD' : `has no file for ${path}`
}

function reasonFor(
  { method, path, route }: RequestContext,
  { status, location, allowed }: Miss,
): string {
  if (location) {
    const isSlash = location.replace(/\/?(\?.*)?$/, '') === path.replace(/\/$/, '')
    const why = isSlash
      ? `the route has ${path.endsWith('/') ? 'no' : 'a'} trailing slash`
      : 'only the clean path has a route'
    return `The router redirects to ${location}, because ${why}`
  }
  if (status === 200) return `onOptions answers for ${route}`
  if (allowed) return `${path} has routes for ${allowed.join(', ')}, but none for ${method}`
  return status === 404 ? `No route fits ${path}` : `A param of ${route} is not UTF-8`
}

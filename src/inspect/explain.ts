// Traces one request through an app. The real steps run, each wrapped so that it is recorded, and
// the last layer of the chain only describes what the router would do next.
import { snapshot } from '../http/request.ts'
import { errorResponse } from '../router/chain.ts'
import { RequestContext } from '../router/context.ts'
import { buildChain, runSteps } from '../router/dispatch.ts'
import { applyExceptions, type Layer, named } from '../router/layer.ts'
import { resolve } from '../router/resolve.ts'
import { passLogs } from '../rules/passes/trace.ts'
import type { Step } from '../steps/metadata.ts'
import { type App, tableOf } from './app.ts'
import { type ExplainedStep, type Explanation, makePrintable } from './explanation.ts'
import {
  createMountedContext,
  envFor,
  fileServerOf,
  isHealthProbe,
  layerName,
  mountedTableOf,
  mountPrefixOf,
} from './layers.ts'
import { findNearestRoutes } from './nearest-routes.ts'
import {
  describeBadUrl,
  describeFiles,
  describeMiss,
  describeMount,
  describeRoute,
  describeStepResponse,
  type Outcome,
} from './outcome.ts'

/**
 * Reports what the app does with a request: which steps change it, which route matches, and why.
 * The pre-routing steps really run, so your own steps have their side effects. Middleware and
 * handlers do not run, and `proxy` sends nothing.
 *
 * @param request A Request, a URL, or a path, which is taken to be on `http://localhost`.
 * @param env What the steps get as `c.env`.
 * @example
 * ```ts
 * const explanation = await explain(app, '/v1/users/7')
 * console.log(explanation) // prints a report, with a line for each step
 * explanation.route // '/v2/users/:id'
 * ```
 */
export async function explain<Env>(
  app: App<Env>,
  request: Request | string | URL,
  env?: Env,
): Promise<Explanation> {
  const table = tableOf(app)
  const sent =
    typeof request === 'string' || request instanceof URL
      ? new Request(String(request).replace(/^\//, 'http://localhost/'))
      : request
  const steps: ExplainedStep[] = []
  let c: RequestContext
  try {
    c = new RequestContext(table, sent, envFor(app.fetch, env))
  } catch (error) {
    const outcome = describeBadUrl(errorResponse(error).status)
    return makePrintable({ request: { method: sent.method, url: sent.url }, steps, ...outcome })
  }

  const outcome = await traceRouter(c, steps)
  return makePrintable({ request: snapshot(c.original), steps, ...outcome })
}

/** Runs one Router's steps and its route lookup, and appends the steps to `log`. */
async function traceRouter(c: RequestContext, log: ExplainedStep[]): Promise<Outcome> {
  const { steps } = c.router
  // In a mounted Router, the log already has the steps of the Routers around it.
  const logOffset = log.length
  let lookupOutcome: Outcome | undefined
  const lookUp: Layer = async () => {
    lookupOutcome = await traceLookup(c, log)
    const { status, location } = lookupOutcome
    // Steps that read or change the response need one, so they get this stand-in.
    return new Response(null, { status, headers: location ? { location } : {} })
  }
  // The running step calls `trace` with each rule that fires. A rule list may fire several.
  c.trace = (rule) => {
    const entry = log.at(-1)
    if (!entry) return
    const step: Step | undefined = steps[log.length - logOffset - 1]
    entry.rule = entry.rule && 'rules' in (step?.metadata ?? {}) ? `${entry.rule}; ${rule}` : rule
  }
  const recordedSteps = steps.map((step, index) => recordStep(step, index, log))
  const response = await runSteps(c, [...recordedSteps, lookUp])
  response.body?.cancel().catch(() => {})

  const outcome = lookupOutcome ?? describeStepResponse(c, log.slice(logOffset), response)
  if (response.status !== outcome.status) {
    outcome.reason += `; a step then changes the status to ${response.status}`
  }
  return { ...outcome, status: response.status }
}

/** Wraps a step so that it logs the method and URL that it got, and those that it passed on. */
function recordStep(step: Layer, index: number, log: ExplainedStep[]): Layer {
  return named(step.name, (c, next) => {
    const before = snapshot(c)
    const entry: ExplainedStep = {
      name: layerName(step, index),
      before,
      after: before,
      answered: true,
    }
    log.push(entry)
    passLogs.set(c, () => (entry.passes ??= []))
    return step(c, () => {
      entry.after = snapshot(c)
      entry.answered = false
      return next()
    })
  })
}

/** Looks up the route for a request that has passed all steps, and follows it into a mount. */
async function traceLookup(c: RequestContext, log: ExplainedStep[]): Promise<Outcome> {
  const resolved = resolve(c)
  if (await isHealthProbe(c, c.router.middleware)) {
    const reason = 'healthcheck responds, as middleware'
    return { answeredBy: 'step', status: 200, reason, middleware: [] }
  }
  const chain = buildChain(c, resolved)
  const middleware = applyExceptions(chain.slice(0, -1), c.router, c.method, c.path)
    .filter((layer) => !layer.isSilent)
    .map(layerName)

  const mounted = mountedTableOf(chain)
  if (mounted) {
    const prefix = mountPrefixOf(c.route ?? '')
    const inner = await traceRouter(createMountedContext(mounted, c, chain), log)
    return describeMount(prefix, inner, middleware)
  }

  const match = c.route === undefined ? {} : { route: c.route, params: { ...c.params } }
  const plan = await fileServerOf(chain)?.planFor(c)
  if (plan) return { ...(await describeFiles(c, plan)), ...match, middleware }
  if ('layers' in resolved) {
    // A rule that fires on the route must not be recorded as the last step's.
    c.trace = () => {}
    return { ...(await describeRoute(c, resolved, chain)), ...match, middleware }
  }
  const miss = { ...describeMiss(c, resolved), ...match }
  if (resolved.status === 404) miss.nearest = findNearestRoutes(c.router, c.method, c.path)
  return { ...miss, middleware }
}

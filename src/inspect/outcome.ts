// Describes how a request ends, for `explain`: who responds, with which status, and why. There is
// one function for each kind of ending.

import { recheckGuards } from '../files/recheck.ts'
import type { Plan } from '../files/response-plan.ts'
import { HttpError } from '../http/http-error.ts'
import { snapshot } from '../http/request.ts'
import { runChain } from '../router/chain.ts'
import type { RequestContext } from '../router/context.ts'
import type { Miss } from '../router/resolve.ts'
import type { Step } from '../steps/metadata.ts'
import type { ExplainedStep, Explanation } from './explanation.ts'

/** The part of an explanation that comes after the steps. */
export type Outcome = Omit<Explanation, 'request' | 'steps'>

/** An outcome of the route lookup, to which the caller adds the middleware. */
type LookupOutcome = Omit<Outcome, 'middleware'>

/** The router refused the URL before any step ran. */
export function describeBadUrl(status: number): Outcome {
  const reason =
    status === 414
      ? 'The URL is longer than maxUrlLength'
      : 'The URL has a bad host or a malformed escape'
  return { answeredBy: 'router', status, reason, middleware: [] }
}

/** The request did not get through the steps. The last of `steps` usually responded or threw. */
export function describeStepResponse(
  c: RequestContext,
  steps: ExplainedStep[],
  { status, headers }: Response,
): Outcome {
  const last = steps.at(-1)
  // No step responded, so the error came from the router: a guard refuses a path it cannot read.
  if (!last?.answered && c.error instanceof HttpError) {
    return { answeredBy: 'router', status, reason: c.error.message, middleware: [] }
  }
  if (!last) throw c.error
  // A step that responds never calls `next`, which is where `after` is otherwise recorded.
  last.after = snapshot(c)

  const { upstream } = c
  if (upstream) {
    const reason = `${last.name} proxies to ${upstream}`
    return { answeredBy: 'step', status, reason, upstream, middleware: [] }
  }
  const location = headers.get('location')
  let reason = `${last.name} ${location ? `redirects to ${location}` : 'responds'}`
  if (c.error instanceof Error) reason = `${last.name} throws ${JSON.stringify(c.error.message)}`
  return { answeredBy: 'step', status, reason, ...(location && { location }), middleware: [] }
}

/** The request went into a mounted Router. This restates that Router's outcome for the outer app. */
export function describeMount(prefix: string, inner: Outcome, outerMiddleware: string[]): Outcome {
  return {
    ...inner,
    reason: `In the Router mounted at ${prefix || '/'}: ${inner.reason}`,
    ...(inner.route !== undefined && { route: prefix + inner.route }),
    ...(inner.nearest && {
      nearest: inner.nearest.map((route) => ({ ...route, pattern: prefix + route.pattern })),
    }),
    middleware: [...outerMiddleware, ...inner.middleware],
  }
}

/** A route matched. */
export async function describeRoute(
  c: RequestContext,
  { method, pattern }: { method: string; pattern: string },
  chain: Step[],
): Promise<LookupOutcome> {
  // While a request is traced, `proxy` sends nothing and only sets `c.upstream`. The route's own
  // `rewriteUri` runs first, because it decides that URL.
  const isSafeToRun = (layer: Step): unknown => layer.isProxy ?? layer.metadata?.rules
  if (chain.at(-1)?.isProxy) await runChain(c, chain.filter(isSafeToRun))
  const { upstream } = c
  const reason = `The route ${method} ${pattern} ${upstream ? `proxies to ${upstream}` : 'serves it'}`
  return { answeredBy: 'route', status: 200, reason, ...(upstream && { upstream }) }
}

/** The handler is `serveFiles`, and `plan` is what it would send. */
export async function describeFiles(c: RequestContext, plan: Plan): Promise<LookupOutcome> {
  const { page, uncheckedPaths } = plan
  let { status, location } = plan
  let reason = `serveFiles ${describePlan(plan, c.path)}`
  // A file that was found under another spelling, such as `/admin.html` for `/ADMIN`, is sent only
  // if the guards allow its real address too. Only the steps can be asked here.
  if (page && uncheckedPaths?.length) {
    const refusal = await recheckGuards(c, uncheckedPaths, page.path, ({ router }) => router.steps)
    if (refusal) {
      refusal.body?.cancel().catch(() => {})
      status = refusal.status
      location = refusal.headers.get('location') ?? undefined
      reason = `serveFiles finds ${page.path}, but a step refuses that address`
    } else {
      reason += ', if the middleware allows that file'
    }
  }
  return { answeredBy: 'route', status, reason, ...(location && { location }) }
}

function describePlan({ status, location, page, isFallback }: Plan, path: string): string {
  if (location) return `redirects to ${location}`
  if (page && isFallback) return `sends ${page.path}, since no route or file matches ${path}`
  if (page) return `sends ${page.path}`
  return status === 405 ? 'allows only GET and HEAD' : `has no file for ${path}`
}

/** No route serves the request, so the router itself redirects or refuses it. */
export const describeMiss = (c: RequestContext, miss: Miss): LookupOutcome => ({
  answeredBy: 'router',
  ...miss,
  reason: explainMiss(c, miss),
})

function explainMiss(c: RequestContext, { status, location, allowed }: Miss): string {
  const { method, path, route } = c
  if (location)
    return `The router redirects to ${location}, because ${explainRedirect(c, location)}`
  if (status === 200) return `The onOptions handler responds for ${route}`
  if (allowed) return `${path} has routes for ${allowed.join(', ')}, but none for ${method}`
  return status === 404 ? `No route matches ${path}` : `A param of ${route} is not UTF-8`
}

function explainRedirect({ base, path }: RequestContext, location: string): string {
  const withoutSlashOrQuery = location.replace(/\/?(\?.*)?$/, '')
  const differsOnlyBySlash = withoutSlashOrQuery === (base + path).replace(/\/$/, '')
  if (!differsOnlyBySlash) return 'only the cleaned-up path has a route'
  return `the route has ${path.endsWith('/') ? 'no' : 'a'} trailing slash`
}

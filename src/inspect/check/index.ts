// `check` finds problems by trying requests. samples.ts makes up requests for each rule,
// simulate.ts sends one through the app, and site.ts caches the results. Each function that
// `checkTable` calls below then looks for its own kinds of finding, and is a good place to start.
import type { Table } from '../../router/table.ts'
import { type App, tableOf } from '../app.ts'
import { mountedTableOf, mountPrefixOf } from '../layers.ts'
import { findDeadTargets, findUnservedRewrites } from './dead-targets.ts'
import type { DetailedFinding, Finding } from './finding.ts'
import { findGaps, type Gaps } from './gaps.ts'
import { findHiddenRules } from './hidden-rules.ts'
import { findRoutesOutsideHonoGuards } from './hono-guards.ts'
import { findLoopsAndChains } from './loops-and-chains.ts'
import { findMethodChanges } from './method-changes.ts'
import { findOverlappingConstraints } from './overlapping-constraints.ts'
import { withPlaceholders } from './placeholders.ts'
import { findRewriteLoops } from './rewrite-loops.ts'
import { findSetupProblems } from './setup.ts'
import { type AppModel, createSite } from './site.ts'
import { findUnguardedRoutes } from './unguarded-routes.ts'
import { findUnusedExemptions } from './unused-exemptions.ts'

/**
 * Looks for problems in how an app's steps, rules and routes work together, such as redirect
 * loops, rules that never fire and routes that a guard misses. Mounted Routers are checked too.
 *
 * It sends made-up requests through the built-in steps and the route lookup, so it can miss a
 * problem that only some other URL shows. Your own steps, middleware and handlers do not run.
 *
 * @example
 * ```ts
 * test('the rules and routes work together', () => {
 *   expect(check(app)).toEqual([])
 * })
 * ```
 */
export function check(app: App): Finding[] {
  return checkTable(tableOf(app), [], () => {}).map(({ kind, message, mend }) => ({
    kind,
    message,
    mend,
  }))
}

/** Like `check`, but keeps the details that the command needs, and each Router's gaps. */
export function checkInDetail(app: App): { findings: DetailedFinding[]; gaps: Gaps[] } {
  const gaps: Gaps[] = []
  const findings = checkTable(tableOf(app), [], (site) => gaps.push(findGaps(site)))
  return { findings, gaps }
}

/** Is called for the app, and for each Router that is mounted in it. */
type OnRouter = (site: AppModel) => void

/** Checks one Router. `ancestors` are the tables of the Routers that it is mounted in. */
function checkTable(table: Table, ancestors: Table[], onRouter: OnRouter): DetailedFinding[] {
  const site = createSite(table)
  onRouter(site)
  const fromSamples = [
    ...findLoopsAndChains(site),
    ...findRewriteLoops(site),
    ...findHiddenRules(site),
    ...findUnservedRewrites(site),
    ...findDeadTargets(site),
    ...findMethodChanges(site),
  ]
  return [
    ...withPlaceholders(fromSamples, site),
    ...findUnguardedRoutes(table),
    ...findRoutesOutsideHonoGuards(table),
    ...findUnusedExemptions(table),
    ...findOverlappingConstraints(table),
    ...findSetupProblems(table),
    ...checkMountedRouters(table, [...ancestors, table], onRouter),
  ]
}

function checkMountedRouters(
  { routes }: Table,
  ancestors: Table[],
  onRouter: OnRouter,
): DetailedFinding[] {
  return routes.flatMap(({ pattern, layers }) => {
    const mounted = mountedTableOf(layers())
    // A Router may be mounted in itself, which must not recurse for ever.
    if (!mounted || ancestors.includes(mounted)) return []
    // Stored message: do not reword (see finding.ts).
    const prefix = `In the Router mounted at ${mountPrefixOf(pattern) || '/'}: `
    return checkTable(mounted, ancestors, onRouter).map((finding) => ({
      ...finding,
      message: prefix + finding.message,
      storedMessage: prefix + (finding.storedMessage ?? finding.message),
    }))
  })
}

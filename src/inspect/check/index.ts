import { type App, tableIn } from '../app.ts'
import { hiddenRules, unservedRewrites } from './dead-rules.ts'
import { deadTargets } from './dead-targets.ts'
import type { Finding } from './finding.ts'
import { lostMethods } from './lost-methods.ts'
import { redirectFindings } from './redirects.ts'
import { setupFindings } from './setup.ts'
import { createSite } from './site.ts'

/**
 * Looks for mistakes in the way that the app's steps, rules and routes work together.
 * @example expect(check(app)).toEqual([])
 */
export function check(app: App): Finding[] {
  const site = createSite(tableIn(app))
  return [
    ...redirectFindings(site),
    ...hiddenRules(site),
    ...unservedRewrites(site),
    ...deadTargets(site),
    ...lostMethods(site),
    ...setupFindings(site.table),
  ]
}

// Follows a simulated request from redirect to redirect, as a browser would, until it arrives,
// loops or leaves the site.
import { comparableName } from '../../url/host.ts'
import { type Actor, ROUTER, type SiteRule } from './actors.ts'
import { sampleRequest } from './samples.ts'
import type { Visit } from './simulate.ts'
import { type AppModel, SAMPLE_HOST } from './site.ts'

/** Browsers give up after about this many redirects. */
const MAX_HOPS = 20

export interface RedirectChain {
  /** The visits that were redirected, in order. It is empty if the first was not. */
  hops: Visit[]
  /** The URL that the last hop points to, or the first URL if there are no hops. */
  finalUrl: string
  /** The visit that was not redirected. It is absent if the chain loops or leaves the site. */
  finalVisit?: Visit
  /** The hops that repeat, if the chain never ends. */
  cycle?: Visit[]
}

/** Creates a function that follows the redirects of this site, starting from a given visit. */
export function createFollower(site: AppModel): (start: Visit) => RedirectChain {
  // A host that a rule's condition names is taken to belong to the site too.
  const ruleOrigins = listRuleOrigins(site.rules)
  const siteHosts = new Set([site.origin, `https://${SAMPLE_HOST}`, ...ruleOrigins].map(bareHostOf))

  return (start) => {
    const hops: Visit[] = []
    let finalUrl = start.url
    let visit = start
    while (visit.location) {
      if (hops.includes(visit)) return { hops, finalUrl, cycle: hops.slice(hops.indexOf(visit)) }
      hops.push(visit)
      // A rule such as `/a/* /a/b/:splat` never repeats a URL, so its last hops count as the cycle.
      if (hops.length > MAX_HOPS) return { hops, finalUrl, cycle: hops.slice(-MAX_HOPS / 2) }
      const target = new URL(visit.location, visit.url)
      // Browsers keep the fragment, unless the new address has its own.
      finalUrl = target.href + (target.hash ? '' : new URL(finalUrl).hash)
      if (!siteHosts.has(bareHostOf(finalUrl))) return { hops, finalUrl }
      // Only 307 and 308 keep the method.
      const method = visit.status >= 307 ? visit.method : 'GET'
      visit = site.visit(method, finalUrl.replace(/#.*/, ''))
    }
    return { hops, finalUrl, finalVisit: visit }
  }
}

/** The rule, step or router that redirected a hop. */
export const redirectorOf = ({ actors }: Visit): Actor => actors.at(-1) ?? ROUTER

/** Lists the origins, such as `https://old.example.com`, that the conditions of rules ask for. */
export const listRuleOrigins = (rules: SiteRule[]): string[] => [
  ...new Set(rules.flatMap(({ rule }) => sampleRequest(rule, 0)?.origin ?? [])),
]

/** The URL's host name without `www.`. */
export const bareHostOf = (url: string): string =>
  comparableName(new URL(url).host).replace(/^www\./, '')

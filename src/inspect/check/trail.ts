// Follows a request's redirects, as a browser would.
import { comparableName } from '../../url/host.ts'
import { sampleOf } from './samples.ts'
import { NEUTRAL_HOST, type Site } from './site.ts'
import type { Actor, Visit } from './visit.ts'

// Browsers give up after about as many.
const MAX_HOPS = 20

export interface Trail {
  /** The visits that were redirected. */
  hops: Visit[]
  end: string
  /** The visit that was not redirected, if it is on this site. */
  last?: Visit
  /** The hops that repeat, if it never ends. */
  cycle?: Visit[]
}

export const redirector = ({ actors }: Visit): Actor => actors.at(-1) ?? {}

export function follower(site: Site): (start: Visit) => Trail {
  const named = site.rules.flatMap(({ rule }) => sampleOf(rule, 0)?.origin ?? [])
  const bareName = (url: string): string => comparableName(new URL(url).host).replace(/^www\./, '')
  const ours = new Set([site.origin, `https://${NEUTRAL_HOST}`, ...new Set(named)].map(bareName))

  return (start) => {
    const hops: Visit[] = []
    let end = start.url
    let visit: Visit | undefined = start
    while (visit?.location) {
      if (hops.includes(visit)) return { hops, end, cycle: hops.slice(hops.indexOf(visit)) }
      if (hops.push(visit) > MAX_HOPS) return { hops, end, cycle: hops.slice(-MAX_HOPS / 2) }
      // Browsers keep the fragment, unless the next address has its own.
      const target: URL = new URL(visit.location, visit.url)
      end = target.href + (target.hash ? '' : new URL(end).hash)
      const method: string = visit.status >= 307 ? visit.method : 'GET'
      visit = ours.has(bareName(end)) ? site.visit(method, end.replace(/#.*/, '')) : undefined
    }
    return { hops, end, last: visit }
  }
}

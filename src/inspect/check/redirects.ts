// Loops and needless chains.

import { comparableName } from '../../url/host.ts'
import { samplePath } from '../sample-path.ts'
import type { Finding } from './finding.ts'
import { sampleOf } from './samples.ts'
import {
  isRule,
  NEUTRAL_HOST,
  NEUTRAL_SPELLINGS,
  nameActor,
  type Site,
  spellingsOf,
} from './site.ts'
import type { Actor, Visit } from './visit.ts'

// Browsers give up after about as many.
const MAX_HOPS = 20

interface Trail {
  /** The visits that were redirected. */
  hops: Visit[]
  end: string
  /** The hops that repeat, if it never ends. */
  cycle?: Visit[]
}

const redirector = ({ actors }: Visit): Actor => actors.at(-1) ?? {}

function follower(site: Site): (start: Visit) => Trail {
  const named = site.rules.flatMap(({ rule }) => sampleOf(rule, 0)?.origin ?? [])
  const bareName = (url: string): string => comparableName(new URL(url).host).replace(/^www\./, '')
  const ours = new Set([site.origin, `https://${NEUTRAL_HOST}`, ...new Set(named)].map(bareName))

  return (start) => {
    const hops: Visit[] = []
    let end = start.url
    for (let visit: Visit | undefined = start; visit?.location; ) {
      if (hops.includes(visit)) return { hops, end, cycle: hops.slice(hops.indexOf(visit)) }
      if (hops.push(visit) > MAX_HOPS) return { hops, end, cycle: hops.slice(-MAX_HOPS / 2) }
      end = new URL(visit.location, visit.url).href
      const method: string = visit.status >= 307 ? visit.method : 'GET'
      visit = ours.has(bareName(end)) ? site.visit(method, end.replace(/#.*/, '')) : undefined
    }
    return { hops, end }
  }
}

/** Requests that are spelled wrongly in as many ways as can be. */
function misspelled(site: Site): Visit[] {
  if (spellingsOf(site.table.steps).length === 0) return []
  return NEUTRAL_SPELLINGS.flatMap((host) =>
    ['/page', '/page/'].map((path) => site.visit('GET', `http://${host}${path}`)),
  )
}

export function redirectFindings(site: Site): Finding[] {
  const follow = follower(site)
  const short = (url: string): string =>
    url.startsWith(`${site.origin}/`) ? url.slice(site.origin.length) : url
  const route = (hops: Visit[], end: string): string =>
    [...hops.map(({ url }) => url), end].map(short).join(' → ')
  const culprits = (hops: Visit[]): string[] => [
    ...new Set(hops.map((hop) => nameActor(redirector(hop)))),
  ]
  // By their culprits, so that each is reported once.
  const loops = new Map<string, Finding>()
  const chains: Finding[] = []

  const noteLoop = ({ cycle }: Trail): void => {
    const key = cycle && culprits(cycle).sort().join()
    if (!cycle || !key || loops.has(key)) return
    const shown = cycle.slice(0, 3)
    loops.set(key, {
      kind: 'redirect-loop',
      message: `The redirects never end: ${route(shown, cycle[3]?.url ?? (cycle[0] as Visit).url)} …, by ${culprits(cycle).join(' and ')}`,
      mend: 'Change or remove one of them, so that the target is not redirected back',
    })
  }
  const noteChain = ({ hops, end }: Trail, mend: string): unknown =>
    chains.push({
      kind: 'redirect-chain',
      message: `${route(hops, end)} takes ${hops.length} redirects, by ${culprits(hops).join(' and ')}`,
      mend,
    })

  for (const rule of site.rules) {
    const followed = site.visitsOf(rule).map(follow)
    followed.forEach(noteLoop)
    const trails = followed.filter(({ hops: [hop] }) => hop && isRule(redirector(hop), rule))
    const [first] = trails
    // If only some of its targets are redirected again, the rule itself is not at fault.
    if (first && trails.every(({ hops, cycle }) => hops.length > 1 && !cycle)) {
      noteChain(first, `Point ${nameActor(rule)} straight at ${short(first.end)}`)
    }
  }

  // A rule may undo the router's slash redirect for a route that none of its samples meets.
  for (const route of site.table.routes) {
    noteLoop(follow(site.visit('GET', site.origin + samplePath(route))))
  }

  const trails = misspelled(site).map(follow)
  trails.forEach(noteLoop)
  const isPolicy = (hop: Visit): boolean => redirector(hop).step?.facts?.spelling !== undefined
  const [longest] = trails
    .filter(({ hops, cycle }) => !cycle && hops.every(isPolicy))
    .sort((a, b) => b.hops.length - a.hops.length)
  if (longest && longest.hops.length > 1) {
    noteChain(longest, 'Use one canonicalRedirect(), which needs one hop')
  }
  return [...loops.values(), ...chains]
}

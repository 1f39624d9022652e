// Finds redirects that never end (`redirect-loop`), and several redirects in a row where one would
// do (`redirect-chain`). It follows the redirects from each rule's samples, from each route, and
// from URLs with the wrong scheme, host or trailing slash.
import type { Rule } from '../../rules/rule.ts'
import { samplePath } from '../sample-path.ts'
import { actorName, isSameActor, nameRules, type SiteRule } from './actors.ts'
import type { DetailedFinding, NamedRule, SharedCause } from './finding.ts'
import { createFollower, type RedirectChain, redirectorOf } from './follow-redirects.ts'
import type { Visit } from './simulate.ts'
import { type AppModel, listPolicySteps, SAMPLE_HOSTS } from './site.ts'

const MAX_SHOWN_LOOP_HOPS = 3

/** The site, and a way to get from a hop to the rule that redirected it. */
interface Search {
  site: AppModel
  ruleOf(hop: Visit): Rule | undefined
}

export function findLoopsAndChains(site: AppModel): DetailedFinding[] {
  const follow = createFollower(site)
  const search: Search = { site, ruleOf: (hop) => site.ruleOf(redirectorOf(hop))?.rule }

  // Many requests run into the same loop, so loops are keyed by who redirects in them.
  const loops = new Map<string, DetailedFinding>()
  const recordLoop = ({ cycle }: RedirectChain): void => {
    if (!cycle) return
    const key = nameRedirectors(cycle).sort().join()
    if (!loops.has(key)) loops.set(key, describeLoop(search, cycle))
  }
  const longChains: DetailedFinding[] = []

  for (const rule of site.rules) {
    const chains = site.visitSamples(rule).map(follow)
    chains.forEach(recordLoop)
    longChains.push(...findChainFromRule(search, rule, chains))
  }

  // A rule may undo the router's trailing-slash redirect for a route that no sample reaches.
  for (const { pattern } of site.table.routes) {
    recordLoop(follow(site.visit('GET', site.origin + samplePath(pattern))))
  }

  const chains = visitMisspelledUrls(site).map(follow)
  chains.forEach(recordLoop)
  longChains.push(...findChainOfSpellingSteps(search, chains))

  return [...loops.values(), ...longChains]
}

/** Reports a rule whose target is always redirected again. `chains` start at its samples. */
function findChainFromRule(
  search: Search,
  rule: SiteRule,
  chains: RedirectChain[],
): DetailedFinding[] {
  const fromRule = chains.filter(({ hops: [hop] }) => hop && isSameActor(redirectorOf(hop), rule))
  const [example] = fromRule
  // If only some of its targets are redirected again, the rule itself is not at fault.
  if (!example || !fromRule.every(({ hops, cycle }) => hops.length > 1 && !cycle)) return []
  const possiblePage = findPossiblePage(search, example)
  const fix = possiblePage
    ? `If ${shortenUrl(search, possiblePage.url)} is not a page, point ${actorName(rule)} straight at the final URL. Pass the files option, so that check knows which pages exist`
    : `Point ${actorName(rule)} straight at ${shortenUrl(search, example.finalUrl)}`
  const cause = possiblePage ? undefined : findSharedCause(search, example)
  return [{ ...describeChain(search, example, fix), cause }]
}

/** Many chains arise from one later redirect, such as the one that adds a final slash. */
function findSharedCause(search: Search, { hops, finalUrl }: RedirectChain): SharedCause {
  const [, second] = hops as [Visit, Visit]
  const [from, to] = [second.url, finalUrl].map((url) => url.replace(/[?#].*/, ''))
  if (to === `${from}/` || from === `${to}/`) {
    const [change, fix] = to === `${from}/` ? ['adds', 'with'] : ['removes', 'without']
    return {
      message: `These rules take a second redirect, which only ${change} a final slash`,
      mend: `Write each target ${fix} the final slash`,
    }
  }
  return {
    message: `These rules point at a URL that is redirected again, by ${actorName(redirectorOf(second))}`,
    mend: 'Point each rule straight at the URL where it ends',
    detail: `ends at ${shortenUrl(search, finalUrl)}`,
  }
}

/** Visits http URLs with and without `www.` and a trailing slash. One has every wrong spelling. */
function visitMisspelledUrls(site: AppModel): Visit[] {
  if (listPolicySteps(site.table).length === 0) return []
  return SAMPLE_HOSTS.flatMap((host) =>
    ['/page', '/page/'].map((path) => site.visit('GET', `http://${host}${path}`)),
  )
}

/** Reports steps such as `httpsRedirect` and `wwwRedirect` that redirect one after another. */
function findChainOfSpellingSteps(search: Search, chains: RedirectChain[]): DetailedFinding[] {
  const isBySpellingStep = (hop: Visit): boolean =>
    redirectorOf(hop).step?.metadata?.urlPolicy !== undefined
  const [longest] = chains
    .filter(({ hops, cycle }) => !cycle && hops.every(isBySpellingStep))
    .sort((a, b) => b.hops.length - a.hops.length)
  if (!longest || longest.hops.length <= 1) return []
  const fix = 'Replace these steps with canonicalRedirect(), which needs only one redirect'
  return [describeChain(search, longest, fix)]
}

function describeLoop(search: Search, cycle: Visit[]): DetailedFinding {
  const [first] = cycle as [Visit]
  const nextUrl = (cycle[MAX_SHOWN_LOOP_HOPS] ?? first).url
  const urls = formatHops(search, cycle.slice(0, MAX_SHOWN_LOOP_HOPS), nextUrl)
  return {
    kind: 'redirect-loop',
    // Stored message, when only steps take part: do not reword (see finding.ts).
    message: `The redirects never end: ${urls} …, by ${nameRedirectors(cycle).join(' and ')}`,
    mend: 'Change or remove one of these redirects, so that its target is not redirected back',
    origin: cycle.map(search.ruleOf).find(Boolean)?.origin,
    otherRules: rulesIn(search, cycle).slice(1),
    // A rule such as `/a /a/` loops on its own only if the page that it was written for is missing.
    dependsOnUnknownPage: cycle.length === 1 && isShadowedByUnknownFiles(search.ruleOf(first)),
  }
}

function describeChain(search: Search, chain: RedirectChain, fix: string): DetailedFinding {
  const { hops, finalUrl } = chain
  return {
    kind: 'redirect-chain',
    // Stored message, when a step redirects first: do not reword (see finding.ts).
    message: `${formatHops(search, hops, finalUrl)} takes ${hops.length} redirects, by ${nameRedirectors(hops).join(' and ')}`,
    mend: fix,
    origin: hops[0] && search.ruleOf(hops[0])?.origin,
    otherRules: rulesIn(search, hops.slice(1)),
    dependsOnUnknownPage: findPossiblePage(search, chain) !== undefined,
  }
}

/**
 * Finds a later hop at which a page may exist, and would end the chain. A rule for one exact path
 * does not count: its author would not have written it if the path had a page.
 */
function findPossiblePage({ ruleOf }: Search, { hops }: RedirectChain): Visit | undefined {
  return hops.slice(1).find((hop) => {
    const rule = ruleOf(hop)
    return isShadowedByUnknownFiles(rule) && !matchesOnePath(rule)
  })
}

/** Whether a file would take precedence over the rule, but the loader was not given the files. */
const isShadowedByUnknownFiles = (rule: Rule | undefined): boolean =>
  rule?.shadowedBy?.some((shadow) => shadow.standsForFiles) ?? false

function matchesOnePath(rule: Rule | undefined): boolean {
  const description = rule?.condition.describe?.()
  return description?.kind === 'path-shapes' && description.shapes.flat().length === 1
}

const rulesIn = ({ site }: Search, hops: Visit[]): NamedRule[] =>
  nameRules(hops.map((hop) => site.ruleOf(redirectorOf(hop))))

const nameRedirectors = (hops: Visit[]): string[] => [
  ...new Set(hops.map((hop) => actorName(redirectorOf(hop)))),
]

/** Gives `/a → /b → /c`. */
const formatHops = (search: Search, hops: Visit[], finalUrl: string): string =>
  [...hops.map(({ url }) => url), finalUrl].map((url) => shortenUrl(search, url)).join(' → ')

/** Leaves out the site's made-up origin. */
const shortenUrl = ({ site }: Search, url: string): string =>
  url.startsWith(`${site.origin}/`) ? url.slice(site.origin.length) : url

// Gathers what the checks need to know about one Router: its rules, its files, and what happens to
// a request. Each request is simulated once, however many checks ask about it.
import { urlPathOf } from '../../files/file-paths.ts'
import { originOf } from '../../http/request.ts'
import type { Table } from '../../router/table.ts'
import type { Address, Step, UrlPolicy } from '../../steps/metadata.ts'
import { fileServerOf } from '../layers.ts'
import { type Actor, rulesOf, type SiteRule } from './actors.ts'
import { createListings, type ListingOf } from './listings.ts'
import { type Sample, sampleRequest } from './samples.ts'
import { simulate, type Visit } from './simulate.ts'

export interface AppModel {
  table: Table
  /** The rules of all steps in order, except those that only set headers. */
  rules: SiteRule[]
  /** The URL paths of the files that `serveFiles` serves, as far as they can be listed. */
  filePaths: string[]
  /** A made-up origin whose scheme and host no step redirects. */
  origin: string
  /** Returns the rule that an actor stands for, if it is a rule of this Router. */
  ruleOf(actor: Actor): SiteRule | undefined
  /** Simulates a request. The same method and URL always give the same Visit object. */
  visit(method: string, url: string): Visit
  /** Simulates the first `count` sample requests of a rule, and leaves out duplicates. */
  visitSamples(rule: SiteRule, count?: number): Visit[]
}

/** The host of made-up requests. `.invalid` is reserved, so no real rule singles this host out. */
export const SAMPLE_HOST = 'your-site.invalid'
export const SAMPLE_HOSTS: string[] = [SAMPLE_HOST, `www.${SAMPLE_HOST}`]

const DEFAULT_SAMPLE_COUNT = 6
/** How many samples to try before reporting that something happens to all of a rule's requests. */
export const THOROUGH_SAMPLE_COUNT = 120
const MAX_SAMPLE_DEPTH = 16

export function createSite(table: Table): AppModel {
  const origin = findCanonicalOrigin(table)
  const listingOf = createListings()
  const filePaths = listFilePaths(table, listingOf)
  const allRules = table.steps.flatMap(rulesOf)
  const rules = allRules.filter(({ action }) => action.kind !== 'headers')
  const keyOf = ({ step, label }: Actor): string => `${step && table.steps.indexOf(step)} ${label}`
  const rulesByKey = new Map(allRules.map((rule) => [keyOf(rule), rule]))
  const ruleOf = (actor: Actor): SiteRule | undefined => rulesByKey.get(keyOf(actor))
  const cache = new Map<string, Visit>()
  const defaultVisits = new Map<SiteRule, Visit[]>()

  function visit(method: string, url: string): Visit {
    const key = `${method} ${url}`
    if (!cache.has(key)) cache.set(key, simulate(table, listingOf, method, url))
    return cache.get(key) as Visit
  }

  function visitSamples(rule: SiteRule, count?: number): Visit[] {
    if (count !== undefined) return visitFirstSamples(rule, count)
    // Every check asks for these, and a sample of a regular expression takes time to make up.
    const visits = defaultVisits.get(rule) ?? visitFirstSamples(rule, DEFAULT_SAMPLE_COUNT)
    defaultVisits.set(rule, visits)
    return visits
  }

  function visitFirstSamples({ rule }: SiteRule, count: number): Visit[] {
    const visits = new Set<Visit>()
    for (let variant = 0; variant < count; variant++) {
      const sample = sampleRequest(rule, variant)
      if (!sample || (variant >= DEFAULT_SAMPLE_COUNT && isTooDeep(sample))) continue
      visits.add(visit(sample.method, (sample.origin ?? origin) + sample.target))
    }
    return [...visits]
  }

  return { table, rules, filePaths, origin, ruleOf, visit, visitSamples }
}

/** `/:path*` gives samples with dozens of segments. The first few cover that case, and they are slow. */
const isTooDeep = ({ target }: Sample): boolean => target.split('/').length > MAX_SAMPLE_DEPTH

/** Lists the steps that enforce one spelling of URLs, such as `httpsRedirect` and `wwwRedirect`. */
export const listPolicySteps = ({ steps }: Table): { step: Step; urlPolicy: UrlPolicy }[] =>
  steps.flatMap((step: Step) =>
    step.metadata?.urlPolicy ? { step, urlPolicy: step.metadata.urlPolicy } : [],
  )

/** Lets each spelling step correct the sample host. `wwwRedirect` adds `www.`, for example. */
function findCanonicalOrigin(table: Table): string {
  let address: Address = { scheme: 'https', host: SAMPLE_HOST, path: '/' }
  for (const { urlPolicy } of listPolicySteps(table)) {
    address = urlPolicy.correctAddress(address) ?? address
  }
  return originOf(address)
}

function listFilePaths({ routes, notFounds }: Table, listingOf: ListingOf): string[] {
  const sources = [...routes, ...notFounds].map((route) => fileServerOf(route.layers())?.files)
  return [...new Set(sources)].flatMap((files) =>
    files ? Array.from(listingOf(files).list?.() ?? [], urlPathOf) : [],
  )
}

// Counts the verdicts of a `verify` run. Details are kept only for URLs with a fault, so memory
// grows with the number of faults and not with the length of the list.
import { HostCounts, increment } from './counts.ts'
import { FAULTS, type Fault, type Hop, type OldUrl, type Outcome, type Verdict } from './follow.ts'
import type { ListEntry } from './list-entry.ts'

/** An old URL that has a fault. `--json` prints these fields. */
export interface Miss {
  kind: Fault
  url: string
  expected?: string
  /** How often the URL occurs in the list, or the visits that the list gives for it. */
  visits: number
  hops: Hop[]
  note?: string
  /** 404 or 410, if the list says that the page was removed on purpose. */
  goneStatus?: number
  /** For `--links`, the first few pages that have the link. `visits` counts them all. */
  linkedFrom?: string[]
  /** The page that a lost URL most likely became. A `sure` one needs no review. */
  suggestion?: { to: string; sure: boolean }
  suggestionReason?: string
}

/** Faults beyond this number are counted but not listed. */
const MAX_MISSES = 100_000
const MAX_LINKING_PAGES = 10
const MAX_CACHED_OUTCOMES = 10_000

export class Tally {
  /** The number of entries checked, including repeats. */
  total = 0
  /** How many entries were shown neither to work nor to have a fault. */
  unjudged = 0
  /** The first URL that got the fallback page, and the first that a function would respond to. */
  readonly examples: { fallback?: Outcome; function?: Outcome } = {}
  readonly counts: Map<Verdict, number> = new Map()
  /** How many redirect chains left the site, by the host that they led to. */
  readonly externalHosts: HostCounts = new HostCounts()
  readonly #misses = new Map<string, Miss>()
  /** An access log repeats its popular URLs, and this cache saves requesting them each time. */
  readonly #outcomeCache = new Map<string, Promise<Outcome>>()

  /**
   * Counts one entry. `follow` requests the URL, and is called only if the outcome is not known.
   */
  async add(
    oldUrl: OldUrl,
    { visits = 1, linkedFrom }: ListEntry,
    follow: () => Promise<Outcome>,
  ): Promise<void> {
    const { url, expected, isExpectedFromCrawl = false, goneStatus } = oldUrl
    // Two rows for one URL get different verdicts if they expect different things.
    const expectation = expected ? `${expected.href} ${isExpectedFromCrawl}` : goneStatus
    const key = expectation ? `${url.href} ${expectation}` : url.href
    const knownMiss = this.#misses.get(key)
    const { verdict, hops, note } = knownMiss
      ? { ...knownMiss, verdict: knownMiss.kind }
      : await this.#followCached(key, follow)
    this.total++
    increment(this.counts, verdict)
    if (verdict === 'elsewhere') this.externalHosts.add(new URL((hops.at(-1) as Hop).url).host)
    if (verdict === 'fallback') this.examples.fallback ??= { verdict, hops }
    if (verdict === 'unknown' && note) this.examples.function ??= { verdict, hops, note }
    if (!isJudged(verdict, oldUrl)) this.unjudged++
    if (!isFault(verdict)) return
    // The miss is looked up again, because another worker may have added it during the `await`.
    const miss: Miss = this.#misses.get(key) ?? {
      kind: verdict,
      url: url.href,
      expected: expected?.href,
      visits: 0,
      hops,
      note,
      goneStatus,
    }
    miss.visits += visits
    if (linkedFrom && miss.visits <= MAX_LINKING_PAGES) {
      miss.linkedFrom = [...(miss.linkedFrom ?? []), linkedFrom]
    }
    if (this.#misses.size < MAX_MISSES) this.#misses.set(key, miss)
  }

  /** The number of entries with a fault, including repeats. */
  get faultCount(): number {
    return FAULTS.reduce((sum, kind) => sum + (this.counts.get(kind) ?? 0), 0)
  }

  /** Returns the misses with the most visited first, and then by URL. */
  sortedMisses(): Miss[] {
    return [...this.#misses.values()].sort(
      (a, b) => b.visits - a.visits || (a.url < b.url ? -1 : 1),
    )
  }

  #followCached(key: string, follow: () => Promise<Outcome>): Promise<Outcome> {
    if (this.#outcomeCache.size >= MAX_CACHED_OUTCOMES) this.#outcomeCache.clear()
    const outcome = this.#outcomeCache.get(key) ?? follow()
    this.#outcomeCache.set(key, outcome)
    return outcome
  }
}

/** A redirect to another site proves something only if the list expects that very address. */
const isJudged = (verdict: Verdict, { expected }: OldUrl): boolean =>
  verdict === 'arrived' ||
  verdict === 'gone' ||
  (verdict === 'elsewhere' && expected !== undefined) ||
  isFault(verdict)

export const isFault = (verdict: Verdict): verdict is Fault =>
  FAULTS.some((fault) => fault === verdict)

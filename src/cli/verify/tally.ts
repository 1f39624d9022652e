// Counts the outcomes. Only faults are kept, so memory does not grow with a list that arrives.
import { FAULTS, type Fault, type Hop, type Old, type Outcome, type Verdict } from './follow.ts'

export interface Miss {
  kind: Fault
  url: string
  expected?: string
  /** How often the list has it, or says that it was visited. */
  visits: number
  hops: Hop[]
  note?: string
}

// Further ones are counted, and not listed.
const MAX_MISSES = 100_000
// A log repeats its popular URLs, and these are asked only once.
const MAX_REMEMBERED = 10_000
const MAX_HOSTS = 100

const isFault = (verdict: Verdict): verdict is Fault => FAULTS.some((it) => it === verdict)

export class Tally {
  total = 0
  readonly counts: Map<Verdict, number> = new Map()
  /** The hosts that redirects or proxies lead to. */
  readonly otherHosts: Map<string, number> = new Map()
  readonly #misses = new Map<string, Miss>()
  readonly #recent = new Map<string, Promise<Outcome>>()

  async add(old: Old, visits: number, follow: () => Promise<Outcome>): Promise<void> {
    const key = old.expected ? `${old.url.href} ${old.expected.href}` : old.url.href
    const known = this.#misses.get(key)
    const { verdict, hops, note } = known
      ? { ...known, verdict: known.kind }
      : await this.#remembered(key, follow)
    this.total++
    countUp(this.counts, verdict)
    if (verdict === 'elsewhere') {
      const { host } = new URL((hops.at(-1) as Hop).url)
      if (this.otherHosts.has(host) || this.otherHosts.size < MAX_HOSTS)
        countUp(this.otherHosts, host)
    }
    if (!isFault(verdict)) return
    // Another visit may have come back while this one waited.
    const miss = this.#misses.get(key) ?? {
      kind: verdict,
      url: old.url.href,
      expected: old.expected?.href,
      visits: 0,
      hops,
      note,
    }
    miss.visits += visits
    if (this.#misses.size < MAX_MISSES) this.#misses.set(key, miss)
  }

  #remembered(key: string, follow: () => Promise<Outcome>): Promise<Outcome> {
    if (this.#recent.size >= MAX_REMEMBERED) this.#recent.clear()
    const outcome = this.#recent.get(key) ?? follow()
    this.#recent.set(key, outcome)
    return outcome
  }

  get faults(): number {
    return FAULTS.reduce((sum, kind) => sum + (this.counts.get(kind) ?? 0), 0)
  }

  /** The most visited first. */
  misses(): Miss[] {
    return [...this.#misses.values()].sort(
      (a, b) => b.visits - a.visits || (a.url < b.url ? -1 : 1),
    )
  }
}

export function countUp<Key>(counts: Map<Key, number>, key: Key): void {
  counts.set(key, (counts.get(key) ?? 0) + 1)
}

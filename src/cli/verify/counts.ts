// Counters that several stages of `verify` use.

export function increment<Key>(counts: Map<Key, number>, key: Key, count = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + count)
}

/** Further hosts are not counted, so that memory does not grow with the list. */
const MAX_HOSTS = 100

/** Counts the other hosts that links or redirects lead to. One of them may be the site's own. */
export class HostCounts {
  readonly #counts = new Map<string, number>()

  add(host: string): void {
    if (this.#counts.has(host) || this.#counts.size < MAX_HOSTS) increment(this.#counts, host)
  }

  mostFrequent(limit: number): string[] {
    const sorted = [...this.#counts].sort(([, a], [, b]) => b - a)
    return sorted.slice(0, limit).map(([host]) => host)
  }
}

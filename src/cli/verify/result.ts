// The result of `verify`, and the words that the terminal and the report share.
import type { Fault, Verdict } from './follow.ts'
import type { Miss } from './tally.ts'

export interface Result {
  list: string
  /** The server that was asked, or what the site was made of. */
  against: string
  total: number
  /** What `total` and `counts` count. */
  unit: 'old URL' | 'visit'
  counts: Partial<Record<Verdict, number>>
  /** What was not checked, and why. */
  notes: string[]
  /** The most visited first. URLs at the site's own origin are paths. */
  misses: Miss[]
}

export const LABELS: Record<Verdict, string> = {
  arrived: 'arrive',
  lost: 'lost',
  failing: 'failing',
  looping: 'looping',
  misplaced: 'wrongly placed',
  'long-chain': 'in long chains',
  gone: 'gone on purpose',
  guarded: 'behind a sign-in',
  proxied: 'proxied',
  elsewhere: 'leave the site',
  unknown: 'not known',
}

export const FAULT_TEXTS: Record<Fault, { title: string; meaning: string }> = {
  lost: {
    title: 'Lost',
    meaning: 'They end where there is no page. Add a redirect, or correct its target.',
  },
  failing: { title: 'Failing', meaning: 'The server fails on them, or does not answer.' },
  looping: {
    title: 'Looping',
    meaning: 'Their redirects never end. Change or remove one of the rules.',
  },
  misplaced: {
    title: 'Wrongly placed',
    meaning: 'They end at another page than the list expects.',
  },
  'long-chain': {
    title: 'Long chains',
    meaning: 'They take many redirects. Point the first one at the last address.',
  },
}

// Enough to see how a loop goes round.
const MAX_SHOWN_HOPS = 6

/** The way of a miss, with a gap where it is long. */
export function shownHops({ hops }: Miss): (Miss['hops'][number] | undefined)[] {
  return hops.length > MAX_SHOWN_HOPS
    ? [...hops.slice(0, MAX_SHOWN_HOPS - 2), undefined, hops.at(-1)]
    : hops
}

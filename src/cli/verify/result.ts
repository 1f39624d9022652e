// Builds the result of `verify`, which `--json` prints as it is. The wording and formatting that
// the terminal output and the HTML report have in common are here too.
import { formatCount } from '../terminal.ts'
import { withSheet } from '../workbook/index.ts'
import type { Fault, Hop, Verdict } from './follow.ts'
import type { ListFormat } from './list-entry.ts'
import type { Miss, Tally } from './tally.ts'
import type { Target } from './target.ts'

export interface Result {
  /** The name of the list's file, or the names of several. */
  list: string
  /** How the list was understood. A workbook has an element for each sheet. */
  formats: ListFormat[]
  /** How many lines of the list gave no URL, apart from headers, comments and empty lines. */
  skipped: number
  /** How many of the skipped lines were not understood. They may have had URLs. */
  unreadable: number
  /** The server that was tested, or the files that make up the site. */
  against: string
  total: number
  /** What `total` and `counts` count: the visits in an access log, links, or else old URLs. */
  unit: 'old URL' | 'visit' | 'link'
  counts: Partial<Record<Verdict, number>>
  /** How many of `total` were shown neither to work nor to have a fault. */
  unjudged: number
  /** What was not checked, and why. */
  notes: string[]
  /**
   * The URLs with a fault, the most visited first. URLs at the tested origin are given as paths.
   */
  misses: Miss[]
}

/** The fields of a result that come from reading the list. */
export type ReadingSummary = Pick<
  Result,
  'list' | 'unit' | 'formats' | 'skipped' | 'unreadable' | 'notes'
>

/** The words that follow each count, as in "3 lost", in the order in which counts are shown. */
export const VERDICT_LABELS: Record<Verdict, string> = {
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
  fallback: 'get the fallback page',
  unknown: 'not known',
}

/** Why a URL with each of these verdicts could not be judged. */
const UNJUDGED_REASONS: Partial<Record<Verdict, string>> = {
  guarded: 'a sign-in hides whether the page exists',
  proxied: 'the upstream was not asked',
  elsewhere: 'a redirect to another site was not followed',
  fallback: 'the fallback page is sent for any path',
  unknown: 'it is not known which pages exist',
}

/** The heading for each kind of fault, and its explanation in the HTML report. */
export const FAULT_TEXTS: Record<Fault, { title: string; meaning: string }> = {
  lost: {
    title: 'Lost',
    meaning: 'These URLs do not lead to a page. Add a redirect, or correct its target.',
  },
  failing: {
    title: 'Failing',
    meaning: 'The server returns an error for these URLs, or does not respond.',
  },
  looping: {
    title: 'Looping',
    meaning: 'The redirects of these URLs never end. Change or remove one of the rules.',
  },
  misplaced: {
    title: 'Wrongly placed',
    meaning: 'These URLs lead to a different page from the one that the list expects.',
  },
  'long-chain': {
    title: 'Long chains',
    meaning: 'These URLs take too many redirects. Point the first redirect at the final URL.',
  },
}

/** This many hops are enough to see how a loop repeats. */
const MAX_SHOWN_HOPS = 6
const MAX_NAMED_HOSTS = 3
const MAX_NAMED_PAGES = 3

/** Turns the tally of a finished run into its result. */
export function buildResult(
  tally: Tally,
  target: Target,
  { notes, ...reading }: ReadingSummary,
): Result {
  const { origin } = target.requester
  const shorten = (url: string): string =>
    url.startsWith(`${origin}/`) ? url.slice(origin.length) : url
  return {
    ...reading,
    against: target.name,
    total: tally.total,
    counts: Object.fromEntries(tally.counts),
    unjudged: tally.unjudged,
    notes: [
      ...target.notes,
      ...notes,
      ...describeExternalHosts(tally),
      ...describeExamples(tally, shorten),
      ...explainIfNothingJudged(tally),
    ],
    misses: tally.sortedMisses().map((miss) => ({
      ...miss,
      url: shorten(miss.url),
      expected: miss.expected && shorten(miss.expected),
      hops: miss.hops.map(({ url, status }) => ({ url: shorten(url), status })),
    })),
  }
}

/** Returns a note on the hosts that redirects most often left the site for, if there are any. */
function describeExternalHosts({ externalHosts }: Tally): string[] {
  const hosts = externalHosts.mostFrequent(MAX_NAMED_HOSTS)
  if (!hosts[0]) return []
  return [
    `Redirects to ${hosts.join(', ')} were not followed. If one is this site, add --host ${hosts[0]}`,
  ]
}

/** Returns notes on the URLs that a fallback page or a function responds to. */
function describeExamples({ examples }: Tally, shorten: (url: string) => string): string[] {
  const notes: string[] = []
  if (examples.fallback) {
    notes.push(
      `URLs such as ${shorten(examples.fallback.hops[0]?.url ?? '')} get the fallback page, which the site sends for any path. Only a browser can show whether the app has a page for them`,
    )
  }
  if (examples.function) {
    const { hops, note } = examples.function
    notes.push(
      `For URLs such as ${shorten(hops[0]?.url ?? '')}, ${note}. The command cannot run ${note?.includes('upstreams') ? 'those' : 'functions'}, so use --origin to ask them`,
    )
  }
  return notes
}

function explainIfNothingJudged({ total, unjudged, counts }: Tally): string[] {
  if (unjudged < total) return []
  const reasons = [...counts.keys()].map((verdict) => UNJUDGED_REASONS[verdict])
  return [`Not one URL could be judged, because ${reasons.join(', or ')}`]
}

/** Says how the list was read, as in `Read a.csv as a table of URLs (url: Page; visits: Clicks)`. */
export const describeFormats = ({ list, formats }: Pick<Result, 'list' | 'formats'>): string[] =>
  formats.map(({ format, sheet, columns, list: ownList = list }) => {
    const uses = Object.entries(columns).map(([role, name]) => `${role}: ${name}`)
    const details = uses.length > 0 ? ` (${uses.join('; ')})` : ''
    return `Read ${withSheet(ownList, sheet)} as a ${format}${details}`
  })

/** The sentences that every report starts its notes with: the format, and the lines skipped. */
export function describeReading(result: ReadingSummary): string[] {
  const sentences = describeFormats(result)
  // --since and --links read no list.
  if (sentences.length === 0) return []
  const skipped = result.skipped > 0 ? formatCount(result.skipped, 'line') : 'no lines'
  if (sentences.length === 1) return [`${sentences[0]}, and skipped ${skipped}`]
  return [...sentences, `Skipped ${skipped}`]
}

/** Says for how many lost URLs a page was found. Returns undefined if there is no suggestion. */
export function describeSuggestions(misses: Miss[]): string | undefined {
  const suggestions = misses.flatMap(({ suggestion }) => suggestion ?? [])
  if (suggestions.length === 0) return undefined
  const sureCount = suggestions.filter(({ sure }) => sure).length
  const lostCount = misses.filter(({ kind }) => kind === 'lost').length
  return `Found a new page for ${formatNumber(suggestions.length)} of ${formatCount(lostCount, 'lost URL')}: ${formatNumber(sureCount)} sure, ${formatNumber(suggestions.length - sureCount)} unsure`
}

/** Names the pages that have a link, as in `/a, /b and 3 more`. */
export function describeLinkingPages({ linkedFrom = [], visits }: Miss): string {
  const shown = linkedFrom.slice(0, MAX_NAMED_PAGES)
  const hiddenCount = visits - shown.length
  return shown.join(', ') + (hiddenCount > 0 ? ` and ${formatNumber(hiddenCount)} more` : '')
}

/** The verdicts that occurred, in the order in which they are shown. */
export const listVerdicts = (counts: Result['counts']): Verdict[] =>
  (Object.keys(VERDICT_LABELS) as Verdict[]).filter((verdict) => counts[verdict])

/** Shortens a long redirect chain to its first hops and its last. `undefined` marks the gap. */
export function abbreviateHops(hops: Hop[]): (Hop | undefined)[] {
  if (hops.length <= MAX_SHOWN_HOPS) return hops
  return [...hops.slice(0, MAX_SHOWN_HOPS - 2), undefined, hops.at(-1)]
}

export const formatNumber = (value: number): string => value.toLocaleString('en')

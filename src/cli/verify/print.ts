// Prints the result of `verify` on the terminal: the faults by kind, then the notes and a summary.
import type { Flags } from '../options.ts'
import { bold, dim, formatCount, green, type Piece, print, red, yellow } from '../terminal.ts'
import { groupByFolder } from './folder-groups.ts'
import { FAULTS } from './follow.ts'
import {
  abbreviateHops,
  describeLinkingPages,
  describeReading,
  describeSuggestions,
  FAULT_TEXTS,
  formatNumber,
  listVerdicts,
  type Result,
  VERDICT_LABELS,
} from './result.ts'
import type { Miss } from './tally.ts'

const MAX_PRINTED_PER_KIND = 20
const MAX_PRINTED_PER_FOLDER = 3

export function printResult(result: Result, flags: Flags): void {
  const { against, total, counts, unjudged, unreadable, notes, misses } = result
  printMisses(misses)
  const suggestions = describeSuggestions(misses)
  if (suggestions)
    print(`${suggestions}.`, !flags.suggest && ' --suggest FILE writes the redirects.')
  for (const sentence of describeReading(result)) print(dim(`${sentence}.`))
  print(dim(`Verified against ${against}.`))
  for (const note of notes) print(dim(`${note}.`))
  const summary = listVerdicts(counts)
    .map((verdict) => `${formatNumber(counts[verdict] ?? 0)} ${VERDICT_LABELS[verdict]}`)
    .join(', ')
  const colorWithoutFaults = unjudged + unreadable > 0 ? yellow : green
  const color = misses.length > 0 ? red : colorWithoutFaults
  print(color(`${formatNumber(total)} checked: ${summary}`))
}

function printMisses(misses: Miss[]): void {
  const showsVisits = misses.some(({ visits }) => visits > 1)
  // The first miss has the most visits, and so the widest number.
  const visitsWidth = formatNumber(misses[0]?.visits ?? 1).length
  function printMiss(miss: Miss, indent: string): void {
    const visits = showsVisits ? `${formatNumber(miss.visits).padStart(visitsWidth)}× ` : ''
    print(indent, showsVisits && bold(visits), ...formatChain(miss))
    for (const line of formatDetails(miss)) print(indent, ' '.repeat(visits.length + 2), ...line)
  }

  for (const kind of FAULTS) {
    const missesOfKind = misses.filter((miss) => miss.kind === kind)
    if (missesOfKind.length === 0) continue
    print(red(FAULT_TEXTS[kind].title), bold(` (${formatCount(missesOfKind.length, 'URL')})`))
    if (kind === 'lost') printByFolder(missesOfKind, showsVisits, printMiss)
    else for (const miss of missesOfKind.slice(0, MAX_PRINTED_PER_KIND)) printMiss(miss, '  ')
    const hiddenCount = missesOfKind.length - MAX_PRINTED_PER_KIND
    if (hiddenCount > 0) print(dim(`  and ${formatNumber(hiddenCount)} more: see --html or --json`))
    print()
  }
}

/** Prints the most visited URLs under their folders. Without visits, it prints some of each folder. */
function printByFolder(
  misses: Miss[],
  showsVisits: boolean,
  printMiss: (miss: Miss, indent: string) => void,
): void {
  const groups = groupByFolder(misses)
  const samples = groups.flatMap((group) => group.misses.slice(0, MAX_PRINTED_PER_FOLDER))
  const ranked = new Set(showsVisits ? misses : [...samples, ...misses])
  const shown = new Set([...ranked].slice(0, MAX_PRINTED_PER_KIND))
  for (const { heading, misses: members } of groups) {
    const rows = members.filter((miss) => shown.has(miss))
    if (rows.length === 0) continue
    const part = rows.length < members.length ? `${rows.length} of ` : ''
    if (heading) print('  ', bold(heading), dim(` (${part}${formatCount(members.length, 'URL')})`))
    for (const miss of rows) printMiss(miss, heading ? '    ' : '  ')
  }
}

/** Returns the lines below a URL: its suggestion, and the pages that link to it. */
function formatDetails(miss: Miss): Piece[][] {
  const { suggestion, suggestionReason, linkedFrom } = miss
  const lines: Piece[][] = []
  if (suggestion) {
    const label = suggestion.sure ? green('sure: ') : yellow('unsure: ')
    lines.push([label, suggestion.to, dim(` (${suggestionReason})`)])
  }
  if (linkedFrom) {
    lines.push([dim('linked from '), describeLinkingPages(miss)])
  }
  return lines
}

/** Formats a redirect chain as `/old 301 → /new 404`. `print` skips the pieces that are falsy. */
function formatChain({ kind, hops, note, expected }: Miss): Piece[] {
  const chain = abbreviateHops(hops).flatMap((hop, index): Piece[] => [
    index > 0 && dim(' → '),
    hop?.url ?? '…',
    hop && hop.status > 0 && dim(` ${hop.status}`),
  ])
  return [
    ...chain,
    note && dim(` (${note})`),
    expected && kind === 'misplaced' && `, expected ${expected}`,
  ]
}

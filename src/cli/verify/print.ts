// Prints the result of `verify` on the terminal: the faults by kind, then the notes and a summary.
import { bold, dim, formatCount, green, type Piece, print, red, yellow } from '../terminal.ts'
import { FAULTS } from './follow.ts'
import {
  abbreviateHops,
  describeReading,
  FAULT_TEXTS,
  formatNumber,
  listVerdicts,
  type Result,
  VERDICT_LABELS,
} from './result.ts'
import type { Miss } from './tally.ts'

const MAX_PRINTED_PER_KIND = 20

export function printResult(result: Result): void {
  const { against, total, counts, unjudged, unreadable, notes, misses } = result
  printMisses(misses)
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
  for (const kind of FAULTS) {
    const missesOfKind = misses.filter((miss) => miss.kind === kind)
    if (missesOfKind.length === 0) continue
    print(red(FAULT_TEXTS[kind].title), bold(` (${formatCount(missesOfKind.length, 'URL')})`))
    for (const miss of missesOfKind.slice(0, MAX_PRINTED_PER_KIND)) {
      const visits = showsVisits && bold(`${formatNumber(miss.visits).padStart(visitsWidth)}× `)
      print('  ', visits, ...formatChain(miss))
    }
    const hiddenCount = missesOfKind.length - MAX_PRINTED_PER_KIND
    if (hiddenCount > 0) print(dim(`  and ${formatNumber(hiddenCount)} more: see --html or --json`))
    print()
  }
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

import { bold, counted, dim, green, type Piece, print, red } from '../terminal.ts'
import { FAULTS, type Verdict } from './follow.ts'
import { FAULT_TEXTS, LABELS, type Result, shownHops } from './result.ts'
import type { Miss } from './tally.ts'

const MAX_PRINTED = 20

function wayOf(miss: Miss): Piece[] {
  const hops = shownHops(miss).flatMap((hop, i): Piece[] => [
    i > 0 && dim(' → '),
    hop?.url ?? '…',
    hop && hop.status > 0 && dim(` ${hop.status}`),
  ])
  return [
    ...hops,
    miss.note && dim(` (${miss.note})`),
    miss.expected && miss.kind === 'misplaced' && `, expected ${miss.expected}`,
  ]
}

export function printResult({ against, total, counts, notes, misses }: Result): void {
  const width = (misses[0]?.visits ?? 1).toLocaleString('en').length
  const hasVisits = misses.some(({ visits }) => visits > 1)
  for (const kind of FAULTS) {
    const ofKind = misses.filter((miss) => miss.kind === kind)
    if (ofKind.length === 0) continue
    print(red(FAULT_TEXTS[kind].title), bold(` (${counted(ofKind.length, 'URL')})`))
    for (const miss of ofKind.slice(0, MAX_PRINTED)) {
      print(
        '  ',
        hasVisits && bold(`${miss.visits.toLocaleString('en').padStart(width)}× `),
        ...wayOf(miss),
      )
    }
    const more = ofKind.length - MAX_PRINTED
    if (more > 0) print(dim(`  and ${more.toLocaleString('en')} more: see --html or --json`))
    print()
  }
  print(dim(`Verified against ${against}.`))
  for (const note of notes) print(dim(`${note}.`))
  const parts = (Object.keys(LABELS) as Verdict[]).flatMap((it) =>
    counts[it] ? `${counts[it].toLocaleString('en')} ${LABELS[it]}` : [],
  )
  print(
    (misses.length > 0 ? red : green)(`${total.toLocaleString('en')} checked: ${parts.join(', ')}`),
  )
}

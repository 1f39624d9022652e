// Decides whether the runtime's RegExp can be trusted with a text of some length. It is many times
// as fast as search.ts, but it may try every way in which the parts of a pattern can share the
// text. This file computes an upper bound for that work. With n bytes of text, it is about:
//
//   ^([^/]+)/(.*)$        n     always safe, since the first group can end in only one place
//   ^(.*)/(.*)/(.*)\.js   n³    safe for a short text
//   (.+)+x                2ⁿ    never safe
import type { ParsedPattern } from './parse.ts'
import { countStates } from './states.ts'
import { contains, flatten, lengthOf, type Node, type Repeat } from './tree.ts'

/** Any pattern may take this many steps, which last a fraction of a millisecond. */
const FREE_STEPS = 200_000
/** The runtime takes about this many steps in the time that search.ts needs for one. */
const SPEED_RATIO = 16
/** Bun's engine reports "no match" after entering a million repeated groups or lookarounds. */
const MAX_STEPS_WITH_GROUPS = 500_000

interface Cost {
  /** The steps that it takes to try every way of matching. */
  steps: number
  /** How many ways there are. What follows in the pattern is tried once for each. */
  ways: number
}

/** Whether the runtime's worst case for this length is no worse than that of search.ts. */
export function isSafeForRuntime({ tree, isAnchored }: ParsedPattern, length: number): boolean {
  const steps = (isAnchored ? 1 : length + 1) * costOf(tree, length).steps
  if (steps > MAX_STEPS_WITH_GROUPS && contains(tree, isLimitedByBun)) return false
  return steps <= FREE_STEPS + SPEED_RATIO * countStates(tree) * length
}

const isLimitedByBun = (node: Node): boolean =>
  node.kind === 'lookaround' || (node.kind === 'repeat' && node.body.kind !== 'byte')

function costOf(node: Node, length: number): Cost {
  switch (node.kind) {
    case 'sequence':
    case 'capture':
      return costOfSequence(flatten(node), length)
    case 'choice':
      return node.items
        .map((item) => costOf(item, length))
        .reduce((a, b) => ({ steps: a.steps + b.steps, ways: a.ways + b.ways }))
    case 'repeat':
      return costOfRepeat(node, length)
    case 'atomic':
    case 'lookaround':
      return { steps: 1 + costOf(node.body, length).steps, ways: 1 }
    default:
      return { steps: 1, ways: 1 }
  }
}

function costOfSequence(items: Node[], length: number): Cost {
  let steps = 1
  let ways = 1
  items.forEach((item, i) => {
    const cost = costOf(item, length)
    const endsOnce = hasOneEnd(item, items[i + 1])
    // Even if only one way gets past the next item, each way tries that item.
    steps += ways * (endsOnce ? cost.steps + cost.ways : cost.steps)
    if (!endsOnce) ways *= cost.ways
  })
  return { steps, ways }
}

/** Whether the item is a run that the next item can follow in only one place, as in `\d+-`. */
function hasOneEnd(item: Node, next: Node | undefined): boolean {
  if (item.kind !== 'repeat' || item.body.kind !== 'byte') return false
  if (next?.kind === 'anchor') return next.at === 'end'
  return next?.kind === 'byte' && (next.set & item.body.set) === 0n
}

function costOfRepeat({ body, min, max }: Repeat, length: number): Cost {
  const round = costOf(body, length)
  // The last round is the one that fails for lack of text.
  const rounds = Math.min(max, Math.max(min, length / lengthOf(body).min + 1))
  if (round.ways === 1) return { steps: 1 + rounds * round.steps, ways: rounds - min + 1 }
  const ways = 2 * round.ways ** rounds
  return { steps: ways * round.steps, ways }
}

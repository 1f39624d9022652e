import type { Table } from '../router/table.ts'
import { CATCH_ALL, CONSTRAINED, parsePattern, WILDCARD } from '../tree/pattern.ts'

// Comparing is quadratic, and the start of a long path is enough to tell.
const MAX_SEGMENTS = 16
const MAX_SEGMENT_LENGTH = 40

/** The cheapest way to turn one list into another, where adding or dropping an item costs 1. */
function distance<Item>(
  from: ArrayLike<Item>,
  to: ArrayLike<Item>,
  swap: (a: Item, b: Item) => number,
): number {
  let row = Array.from({ length: to.length + 1 }, (_, j) => j)
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1]
    for (let j = 0; j < to.length; j++) {
      const swapped = (row[j] as number) + swap(from[i] as Item, to[j] as Item)
      next.push(Math.min(swapped, (row[j + 1] as number) + 1, (next[j] as number) + 1))
    }
    row = next
  }
  return row[to.length] as number
}

const segmentsOf = (path: string): string[] =>
  path
    .toLowerCase()
    .split('/', MAX_SEGMENTS)
    .filter(Boolean)
    .map((segment) => segment.slice(0, MAX_SEGMENT_LENGTH))

function segmentCost(sent: string, wanted: string): number {
  // A little, so that a typo in a static segment is nearer than a wildcard that takes anything.
  if ([CONSTRAINED, WILDCARD, CATCH_ALL].includes(wanted)) return 0.3
  return (
    (1.5 * distance(sent, wanted, (a, b) => Number(a !== b))) / Math.max(sent.length, wanted.length)
  )
}

/** The three routes most like the path, those of the request's method first among equals. */
export function nearestRoutes(
  { routes }: Table,
  method: string,
  path: string,
): { method: string; pattern: string }[] {
  const sent = segmentsOf(path)
  return routes
    .map((route) => {
      const wanted = segmentsOf(parsePattern(route.pattern).shape)
      const compared = wanted.at(-1) === CATCH_ALL ? sent.slice(0, wanted.length) : sent
      return {
        route,
        cost: distance(compared, wanted, segmentCost) + (route.method === method ? 0 : 0.01),
      }
    })
    .sort((a, b) => a.cost - b.cost)
    .slice(0, 3)
    .map(({ route }) => ({ method: route.method, pattern: route.pattern }))
}

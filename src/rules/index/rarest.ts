import type { Clue, Key } from './clue.ts'

// Searching the whole path for text costs about as much as trying this many rules.
const COST_OF_SEARCH = 3

/**
 * For each rule, the one of its clues that the fewest others share, or undefined if it has none.
 * In `p17-(\d+)\.html$` that is `p17-`, though `.html` is longer.
 */
export function rarestClues(cluesByRule: (readonly Clue[])[]): (Clue | undefined)[] {
  const counts = new Map<string, number>()
  for (const clues of cluesByRule) {
    if (clues.length < 2) continue
    for (const { text } of clues.flat()) counts.set(text, (counts.get(text) ?? 0) + 1)
  }
  const costOfKey = ({ place, text }: Key): number =>
    (counts.get(text) as number) +
    (place === 'anywhere' ? COST_OF_SEARCH : 0) +
    // Among equals, fewer paths have the longer text.
    1 / (1 + text.length)
  const costOf = (clue: Clue): number => clue.reduce((sum, key) => sum + costOfKey(key), 0)

  return cluesByRule.map((clues) =>
    clues.length < 2
      ? clues[0]
      : clues.reduce((best, clue) => (costOf(clue) < costOf(best) ? clue : best)),
  )
}

// Backtracks as the runtime's engine does, and so finds the same groups. But it remembers where it
// has been, as RE2's bit-state search does, so its cost is the pattern's length times the text's.
import { type Automaton, automatonOf, type State } from './automaton.ts'
import type { Match, Regex } from './compile.ts'

/** The marks that a way has passed, last first. */
interface Passed {
  number: number
  at: number
  before: Passed | undefined
}

/** The same anchored pattern, matched in linear time if it can be. A lookaround has its own cost. */
export function withoutBacktracking(regex: Regex): Regex {
  // Built on first use, since most rules of a long list are never tried.
  let automaton: Automaton | false | undefined
  const find: Regex['find'] = (text, from) => {
    automaton ??= automatonOf(regex) ?? false
    return automaton && from === 0 ? search(automaton, text) : regex.find(text, from)
  }
  return { ...regex, find, compileVariant: undefined }
}

function search({ start, forks }: Automaton, text: string): Match | null {
  const seen = new Uint8Array(Math.ceil((forks * (text.length + 1)) / 8))
  const ways: [State, number, Passed | undefined][] = [[start, 0, undefined]]
  for (let way = ways.pop(); way; way = ways.pop()) {
    let [state, at, passed] = way
    while (state) {
      if (state.kind === 'atom') {
        state.sticky.lastIndex = at
        if (!state.sticky.test(text)) break
        at = state.sticky.lastIndex
        state = state.next
      } else if (state.kind === 'mark') {
        passed = { number: state.number, at, before: passed }
        state = state.next
      } else {
        const place = at * forks + state.number
        const [byte, bit] = [place >> 3, 1 << (place & 7)]
        // All that lies beyond has failed before.
        if ((seen[byte] as number) & bit) break
        seen[byte] = (seen[byte] as number) | bit
        ways.push([state.other, at, passed])
        state = state.preferred
      }
    }
    if (!state) return matchOf(text, at, passed)
  }
  return null
}

function matchOf(text: string, end: number, last: Passed | undefined): Match {
  const marks = [0, end]
  for (let passed = last; passed; passed = passed.before) marks[passed.number] ??= passed.at
  const groups = Array.from({ length: marks.length / 2 }, (_, group) =>
    marks[2 * group] === undefined ? undefined : text.slice(marks[2 * group], marks[2 * group + 1]),
  )
  return Object.assign(groups, { index: 0 })
}

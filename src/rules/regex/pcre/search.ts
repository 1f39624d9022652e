// Searches a text by walking the states of states.ts. It backtracks in the same order as PCRE2, so
// it finds the same groups. Like ../linear.ts, it never tries a fork twice at the same position, so
// its cost is at most the size of the pattern times the length of the text.
//
// That holds inside lookarounds and atomic groups too, where a fork may be reached again after it
// has led to a match: the search then reuses that match. It does not hold for back-references,
// since what happens after a fork then depends on the groups. Such a search has a limit instead.
import { throwUrlTooLong } from '../../../http/http-error.ts'
import type { Match } from '../compile.ts'
import { isAt, lengthOfRepeatedText, runLengths } from './positions.ts'
import type { Fork, Program, State } from './states.ts'

/** The most steps of a search with back-references. They take some tens of milliseconds. */
const MAX_STEPS = 1_000_000
/** Bytes are counted one by one up to this number, and looked up in a table above it. */
const SHORT_RUN = 16
const NO_MATCH = -1

/** What the current attempt has done, so that it can be taken back. */
type Step =
  | { fork: Fork; position: number; emptyRounds: number; hasFallenBack: boolean }
  | { fork: undefined; mark: number; previous: number }

/** Where an inner search ended, and the marks that it set after passing some fork. */
interface InnerMatch {
  end: number
  marks: [mark: number, position: number][]
}

export function search(program: Program, text: string, from: number): Match | null {
  return new Search(program, text).find(from)
}

class Search {
  readonly #program: Program
  readonly #text: string
  readonly #marks: number[]
  readonly #steps: Step[] = []
  /** One bit for each pair of a fork and a position. */
  readonly #visited: Uint8Array | undefined
  #innerMatches: Map<number, InnerMatch> | undefined
  #runLengths: Map<Uint8Array, Uint32Array> | undefined
  #stepsLeft: number

  constructor(program: Program, text: string) {
    this.#program = program
    this.#text = text
    this.#marks = new Array(2 * program.groupCount).fill(NO_MATCH)
    this.#stepsLeft = MAX_STEPS
    if (!program.hasBackreference) {
      this.#visited = new Uint8Array(Math.ceil((program.forkCount * (text.length + 1)) / 8))
    }
  }

  find(from: number): Match | null {
    const { start, isAnchored, groupCount } = this.#program
    const marks = this.#marks
    const last = isAnchored ? from : this.#text.length
    for (let index = from; index <= last; index++) {
      const end = this.#walk(start, index)
      if (end === NO_MATCH) continue
      const groups: (string | undefined)[] = [this.#text.slice(index, end)]
      for (let mark = 2; mark < 2 * groupCount; mark += 2) {
        const hasMatched = marks[mark + 1] !== NO_MATCH
        groups.push(hasMatched ? this.#text.slice(marks[mark], marks[mark + 1]) : undefined)
      }
      return Object.assign(groups, { index })
    }
    return null
  }

  /** Returns the position at which the final state is reached, or NO_MATCH. */
  #walk(state: State, position: number): number {
    const text = this.#text
    const steps = this.#steps
    const base = steps.length
    // How many of the loops around this state, from the innermost, are in a round with no byte yet.
    let emptyRounds = 0
    while (state) {
      if (!this.#visited) this.#spend(1)
      let next = state.next
      let end = position
      switch (state.kind) {
        case 'bytes':
          end = this.#takeBytes(state.table, state.count, position)
          break
        case 'fork': {
          const key = this.#keyOf(state, position, emptyRounds)
          if (this.#visit(key)) {
            steps.push({ fork: state, position, emptyRounds, hasFallenBack: false })
            break
          }
          const known = this.#innerMatches?.get(key)
          for (const [mark, at] of known?.marks ?? []) this.#setMark(mark, at)
          if (known) return known.end
          end = NO_MATCH
          break
        }
        case 'mark':
          this.#setMark(state.mark, position)
          break
        case 'anchor':
          if (!isAt(state.at, text, position)) end = NO_MATCH
          break
        case 'back':
          end = Math.max(position - state.count, NO_MATCH)
          break
        case 'round-start':
          emptyRounds++
          break
        case 'round-end':
          if (emptyRounds === 0) break
          emptyRounds--
          next = state.exit
          break
        case 'backreference': {
          const length = lengthOfRepeatedText(state.reference, this.#marks, text, position)
          this.#spend(Math.abs(length) >> 4)
          end = length < 0 ? NO_MATCH : position + length
          break
        }
        default: {
          const innerEnd = this.#searchInside(state.body, position)
          if (state.kind === 'atomic') end = innerEnd
          else if ((innerEnd === NO_MATCH) === (state.kind === 'positive')) end = NO_MATCH
        }
      }
      if (end === NO_MATCH) {
        const step = this.#backtrack(base)
        if (!step) return NO_MATCH
        ;({ position, emptyRounds } = step)
        state = step.fork.fallback
      } else {
        if (end > position) emptyRounds = 0
        position = end
        state = next
      }
    }
    return position
  }

  /** Takes back steps up to the latest fork above `base` whose fallback is still untried. */
  #backtrack(base: number): (Step & { fork: Fork }) | undefined {
    const steps = this.#steps
    while (steps.length > base) {
      const step = steps[steps.length - 1] as Step
      if (step.fork && !step.hasFallenBack) {
        // The step stays, because `searchInside` needs every fork on the way to a match.
        step.hasFallenBack = true
        return step
      }
      if (!step.fork) this.#marks[step.mark] = step.previous
      steps.pop()
    }
    return undefined
  }

  /** Finds the first match of a lookaround's or an atomic group's body, and drops its other ways. */
  #searchInside(body: State, position: number): number {
    const base = this.#steps.length
    const end = this.#walk(body, position)
    if (end === NO_MATCH) return end
    this.#innerMatches ??= new Map()
    let match: InnerMatch = { end, marks: [] }
    while (this.#steps.length > base) {
      const step = this.#steps.pop() as Step
      if (step.fork) {
        if (this.#visited)
          this.#innerMatches.set(this.#keyOf(step.fork, step.position, step.emptyRounds), match)
        continue
      }
      if (!match.marks.some(([mark]) => mark === step.mark)) {
        match = { end, marks: [...match.marks, [step.mark, this.#marks[step.mark] as number]] }
      }
      this.#marks[step.mark] = step.previous
    }
    for (const [mark, at] of match.marks) this.#setMark(mark, at)
    return end
  }

  #keyOf(fork: Fork, position: number, emptyRounds: number): number {
    return position * this.#program.forkCount + fork.number + emptyRounds
  }

  /** Records a visit, and returns whether it is the first. */
  #visit(key: number): boolean {
    if (!this.#visited) return true
    const bits = this.#visited[key >>> 3] as number
    const mask = 1 << (key & 7)
    this.#visited[key >>> 3] = bits | mask
    return (bits & mask) === 0
  }

  #setMark(mark: number, position: number): void {
    this.#steps.push({ fork: undefined, mark, previous: this.#marks[mark] as number })
    this.#marks[mark] = position
  }

  #takeBytes(table: Uint8Array, count: number, position: number): number {
    const text = this.#text
    const end = position + count
    if (end > text.length) return NO_MATCH
    if (count > SHORT_RUN) {
      this.#runLengths ??= new Map()
      const lengths = this.#runLengths.get(table) ?? runLengths(table, text)
      this.#runLengths.set(table, lengths)
      return (lengths[position] as number) >= count ? end : NO_MATCH
    }
    for (let i = position; i < end; i++) if (!table[text.charCodeAt(i)]) return NO_MATCH
    return end
  }

  /** Giving up must not count as "no match", because the rule may be one that denies access. */
  #spend(steps: number): void {
    this.#stepsLeft -= steps
    if (this.#stepsLeft < 0) throwUrlTooLong()
  }
}

// Leaves out the rules that cannot fit, so that ten thousand cost a request about what ten do.
import type { Rule } from '../rule.ts'
import type { Scope } from '../scope.ts'
import type { Clue, Facet, Shelving } from './clue.ts'
import { Lists } from './lists.ts'
import { indexPaths, type PathFinder } from './path-index.ts'

/** The rules that need the same host or query pairs, and below them those that need one more. */
interface Shelf {
  /** Until `paths` is built of them. */
  rules: number[]
  paths: PathFinder | undefined
  below: Map<Facet, Map<string, Shelf>> | undefined
}

const MAX_SHELVES = 16

const NO_CLUES: readonly Clue[] = []

const createShelf = (): Shelf => ({ rules: [], paths: undefined, below: undefined })

export class RuleIndex {
  readonly #lists = new Lists()
  readonly #top = createShelf()

  constructor(rules: readonly Rule[]) {
    const filled: Shelf[] = []
    const top = [this.#top]
    rules.forEach(({ condition }, number) => {
      for (const shelf of condition.shelvings?.().reduce(shelvesBelow, top) ?? top) {
        if (shelf.rules.push(number) === 1) filled.push(shelf)
      }
    })
    for (const shelf of filled) {
      const clues = shelf.rules.map((number) => rules[number]?.condition.clues?.() ?? NO_CLUES)
      shelf.paths = indexPaths(shelf.rules, clues, this.#lists)
      shelf.rules = []
    }
  }

  /** Makes `found` the lists that hold every rule which fits the request, and few others. */
  findLists(scope: Scope, found: number[]): void {
    // Setting the length to 0 would give up the array's memory.
    while (found.length > 0) found.pop()
    collect(this.#top, scope, found)
  }

  /** The number of the first listed rule after `last`, or -1. */
  first(lists: number[], last: number): number {
    return this.#lists.first(lists, last)
  }
}

function shelvesBelow(shelves: Shelf[], { facet, value }: Shelving): Shelf[] {
  const values = typeof value === 'string' ? [value] : [...new Set(value)]
  // A shelving only spares work, so one that would multiply the shelves is left out.
  if (Math.min(shelves.length, values.length) > 1 && shelves.length * values.length > MAX_SHELVES) {
    return shelves
  }
  return shelves.flatMap((shelf) => values.map((each) => shelfBelow(shelf, facet, each)))
}

function shelfBelow(shelf: Shelf, facet: Facet, value: string): Shelf {
  shelf.below ??= new Map()
  const byValue = shelf.below.get(facet) ?? new Map<string, Shelf>()
  const found = byValue.get(value) ?? createShelf()
  shelf.below.set(facet, byValue.set(value, found))
  return found
}

function collect({ paths, below }: Shelf, scope: Scope, found: number[]): void {
  paths?.collect(scope.path, found)
  if (!below) return
  for (const [facet, byValue] of below) {
    for (const value of facet(scope)) {
      const shelf = byValue.get(value)
      if (shelf) collect(shelf, scope, found)
    }
  }
}

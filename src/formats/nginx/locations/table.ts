// Holds the locations of one block, so that each kind can be looked up without trying them all.
import type { RegexEngine } from '../../../rules/regex/compile.ts'
import { PatternList } from '../patterns.ts'
import type { Directive } from '../syntax/parse.ts'

/** The locations directly inside a server or another location. */
export class Locations<Location extends { directive: Directive }> {
  /** A function stands for a plain redirect that is loaded when a request first needs it. */
  readonly exact: Map<string, Location | (() => Location)> = new Map()
  readonly prefixes: Map<string, Location> = new Map()
  readonly patterns: PatternList<Location>
  readonly named: Map<string, Location> = new Map()
  #prefixLengths: number[] | undefined

  constructor(engine: RegexEngine | undefined) {
    this.patterns = new PatternList(engine)
  }

  findExact(path: string): Location | undefined {
    const found = this.exact.get(path)
    if (typeof found !== 'function') return found
    const location = found()
    this.exact.set(path, location)
    return location
  }

  /** It tries each length that some prefix has, so the number of prefixes does not matter. */
  findLongestPrefix(path: string): Location | undefined {
    this.#prefixLengths ??= [
      ...new Set([...this.prefixes.keys()].map(({ length }) => length)),
    ].sort((a, b) => b - a)
    for (const length of this.#prefixLengths) {
      const location = length <= path.length && this.prefixes.get(path.slice(0, length))
      if (location) return location
    }
    return undefined
  }

  /** Returns every location, in the order of their lines. */
  list(): Location[] {
    const exact = [...this.exact.keys()].map((path) => this.findExact(path) as Location)
    const all = [
      ...exact,
      ...this.prefixes.values(),
      ...this.patterns.values,
      ...this.named.values(),
    ]
    return all.sort((a, b) => a.directive.line - b.directive.line)
  }
}

// This folder chooses the `location` for a path, and load.ts loads the blocks. An exact location wins,
// then the longest prefix if it has `^~`, then the first regex that matches, then the longest prefix.
import type { RegexEngine } from '../../../rules/regex/compile.ts'
import type { Block } from '../config/block.ts'
import { PatternList } from '../patterns.ts'
import type { NginxScope } from '../scope.ts'

/** The locations directly inside a server or another location. */
export class Locations {
  /** A function stands for a plain redirect that is loaded when a request first needs it. */
  readonly exact: Map<string, Block | (() => Block)> = new Map()
  readonly prefixes: Map<string, Block> = new Map()
  readonly patterns: PatternList<Block>
  readonly named: Map<string, Block> = new Map()
  #prefixLengths: number[] | undefined

  constructor(engine: RegexEngine | undefined) {
    this.patterns = new PatternList(engine)
  }

  findExact(path: string): Block | undefined {
    const found = this.exact.get(path)
    if (typeof found !== 'function') return found
    const location = found()
    this.exact.set(path, location)
    return location
  }

  /** It tries each length that some prefix has, so the number of prefixes does not matter. */
  findLongestPrefix(path: string): Block | undefined {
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
  list(): Block[] {
    const exact = [...this.exact.keys()].map((path) => this.findExact(path) as Block)
    const all = [
      ...exact,
      ...this.prefixes.values(),
      ...this.patterns.values,
      ...this.named.values(),
    ]
    return all.sort((a, b) => a.directive.line - b.directive.line)
  }
}

export interface Found {
  location: Block
  /** 'slash' means that the path lacks only the final slash of a proxied location. */
  by: 'exact' | 'slash' | 'regex' | 'prefix'
  /** The longest prefix, if a regex has won over it. */
  beaten?: Block | undefined
}

/** Searches the locations inside a block, and those nested in them. A regex leaves its captures. */
export function findLocation(scope: NginxScope, { locations }: Block): Found | undefined {
  if (!locations) return undefined
  const { uri } = scope
  const exact = locations.findExact(uri)
  if (exact) return { location: exact, by: 'exact' }
  const proxied = findProxiedFolder(locations, uri)
  if (proxied) return { location: proxied, by: 'slash' }

  const prefix = locations.findLongestPrefix(uri)
  const best: Found | undefined =
    prefix && (findLocation(scope, prefix) ?? { location: prefix, by: 'prefix' })
  // Only this level's own `^~` stops this level's patterns. A nested one does not.
  if (best && (best.by !== 'prefix' || prefix?.match?.modifier === '^~')) return best

  const { patterns } = locations
  const location = patterns.values[patterns.find(scope, uri)]
  if (!location) return best
  return {
    location: findLocation(scope, location)?.location ?? location,
    by: 'regex',
    beaten: best?.location,
  }
}

function findProxiedFolder(locations: Locations, uri: string): Block | undefined {
  const folder = `${uri}/`
  const exact = locations.findExact(folder)
  const prefix = locations.prefixes.get(folder)
  const isProxied = exact?.proxyPass ?? prefix?.proxyPass
  return isProxied && !locations.prefixes.has(uri) ? (exact ?? prefix) : undefined
}

/** Says why a location won, for `explain`. */
export function describeChoice(
  { location, by, beaten }: Found,
  nameOf: (block: Block) => string,
): string {
  if (by === 'exact') return 'This location wins, because it matches the path exactly'
  if (by === 'slash')
    return 'This location is proxied, so the path is redirected to add its final slash'
  if (by === 'regex') {
    const loser = beaten ? `, and a regex beats the prefix of ${nameOf(beaten)}` : ''
    return `This location wins, because it is the first regex that matches${loser}`
  }
  const patterns =
    location.match?.modifier === '^~' ? '^~ keeps regexes from being tried' : 'no regex matches'
  return `This location wins, because it is the longest prefix that matches, and ${patterns}`
}

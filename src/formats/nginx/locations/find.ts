import type { Block } from '../config/block.ts'
import type { NginxScope } from '../scope.ts'
import type { Locations } from './table.ts'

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

function findProxiedFolder(locations: Locations<Block>, uri: string): Block | undefined {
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

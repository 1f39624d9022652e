// Finds the first rule that fits, without trying the rules that cannot.
import type { Context } from '../../router/types.ts'
import { WILDCARD } from '../../tree/pattern.ts'
import { decodeFormText } from '../../url/decode.ts'
import { hostname } from '../../url/host.ts'
import { parseQuery } from '../../url/query.ts'
import { firstAmong, type Hit, RuleIndex } from '../shared/rule-index.ts'
import { isSplat, matchRule, type Subject, type Values } from './match.ts'
import type { Dialect, FileRule, Piece } from './types.ts'

type Found = Hit<FileRule, Values> | undefined

/** The rules for one host, or for all, that need one literal query pair, or none. */
interface Shelf {
  exact: Map<string, FileRule[]>
  byStart?: RuleIndex<FileRule>
  /** Spelled backwards, for rules whose fixed text follows a splat. */
  byEnd?: RuleIndex<FileRule>
}

const shelfKey = (host: string, key = '', value = ''): string =>
  key ? `${host} ${key}=${value}` : host
const reversed = (text: string): string => [...text].reverse().join('')

/** The shape up to its splat. A placeholder stands for the rest of its segment. */
function fixedStart(shape: Piece[]): string {
  const marked = shape.map((piece) =>
    typeof piece === 'string' ? piece : isSplat(piece) ? '#' : WILDCARD,
  )
  return marked
    .join('')
    .replace(/#.*/, '')
    .replace(/\?[^/]*/g, WILDCARD)
}

function shelve(shelf: Shelf, rule: FileRule, shape: Piece[]): void {
  const last = shape.at(-1)
  const start = fixedStart(shape)
  if (shape.length === 1) {
    if (!shelf.exact.get(start)?.push(rule)) shelf.exact.set(start, [rule])
  } else if (shape.some(isSplat) && typeof last === 'string' && last.length > start.length) {
    shelf.byEnd ??= new RuleIndex()
    shelf.byEnd.add(reversed(last), rule)
  } else {
    shelf.byStart ??= new RuleIndex()
    shelf.byStart.add(start, rule)
  }
}

function firstOn(shelf: Shelf | undefined, subject: Subject, earlier: Found): Found {
  if (!shelf) return earlier
  const { exact, byStart, byEnd } = shelf
  let best = firstAmong(exact.get(subject.barePath), subject, matchRule, earlier)
  if (byStart) best = byStart.first(subject.c.path, subject, matchRule, best)
  if (byEnd) best = byEnd.first(reversed(subject.barePath), subject, matchRule, best)
  return best
}

export function createFinder(rules: FileRule[], dialect: Dialect): (c: Context) => Found {
  const shelves = new Map<string, Shelf>()
  for (const rule of rules) {
    const pair = rule.query.find(({ value }) => typeof value === 'string')
    const key = shelfKey(hostname(rule.origin?.host ?? ''), pair?.key, pair?.value as string)
    const shelf = shelves.get(key) ?? { exact: new Map() }
    shelves.set(key, shelf)
    for (const shape of rule.shapes) shelve(shelf, rule, shape)
  }
  const readsHost = rules.some((rule) => rule.origin)
  const readsQuery = rules.some((rule) => rule.query.length > 0)

  return (c) => {
    const { path } = c
    const barePath =
      dialect === 'netlify' && path.length > 1 && path.endsWith('/') ? path.slice(0, -1) : path
    const pairs = readsQuery ? parseQuery(c.search) : []
    const subject = { c, barePath, pairs }
    const lastValues = new Map(
      pairs.map(({ key, encodedValue }) => [key, decodeFormText(encodedValue)]),
    )
    let best: Found
    for (const host of readsHost ? ['', hostname(c.host)] : ['']) {
      best = firstOn(shelves.get(host), subject, best)
      for (const pair of lastValues)
        best = firstOn(shelves.get(shelfKey(host, ...pair)), subject, best)
    }
    return best
  }
}

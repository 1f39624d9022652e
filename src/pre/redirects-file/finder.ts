// Finds the first rule that fits, without trying the rules that cannot.
import type { Context } from '../../router/types.ts'
import { CATCH_ALL, WILDCARD } from '../../tree/pattern.ts'
import type { Trie } from '../../tree/trie.ts'
import { decodeFormText } from '../../url/decode.ts'
import { hostname } from '../../url/host.ts'
import { parseQuery } from '../../url/query.ts'
import {
  addRule,
  firstAmong,
  firstIn,
  type Hit,
  indexRules,
  type RulesByStart,
} from '../shared/rule-index.ts'
import { matchRule, type Subject, type Values } from './match.ts'
import { type Dialect, type FileRule, isSplat, type Piece } from './types.ts'

type Found = Hit<FileRule, Values> | undefined

/** The rules for one host, or for all, that need one literal query pair, or none. */
interface Shelf {
  exact: RulesByStart<FileRule>
  byStart: Trie<FileRule[]> | undefined
  /** Spelled backwards, for rules whose fixed text follows a splat. */
  byEnd: Trie<FileRule[]> | undefined
}

const shelfKey = (host: string, key = '', value = ''): string =>
  key ? `${host} ${key}=${value}` : host
const reversed = (text: string): string => [...text].reverse().join('')

/** The shape up to its splat. A placeholder stands for the rest of its segment. */
function fixedStart(shape: Piece[]): string {
  const marked = shape.map((piece) =>
    typeof piece === 'string' ? piece : isSplat(piece) ? CATCH_ALL : WILDCARD,
  )
  return marked
    .join('')
    .replace(/#.*/, '')
    .replace(/\?[^/]*/g, WILDCARD)
}

function shelve(rules: FileRule[]): Shelf {
  const exact: RulesByStart<FileRule> = new Map()
  const byStart: RulesByStart<FileRule> = new Map()
  const byEnd: RulesByStart<FileRule> = new Map()
  for (const rule of rules) {
    for (const shape of rule.shapes) {
      const last = shape.at(-1)
      const end = typeof last === 'string' ? last : ''
      if (shape.length === 1) {
        addRule(exact, end, rule)
        continue
      }
      const start = fixedStart(shape)
      if (shape.some(isSplat) && end.length > start.length) addRule(byEnd, reversed(end), rule)
      else addRule(byStart, start, rule)
    }
  }
  const indexed = (byText: RulesByStart<FileRule>): Shelf['byStart'] =>
    byText.size > 0 ? indexRules(byText) : undefined
  return { exact, byStart: indexed(byStart), byEnd: indexed(byEnd) }
}

function firstOn(shelf: Shelf | undefined, subject: Subject, earlier: Found): Found {
  if (!shelf) return earlier
  const { exact, byStart, byEnd } = shelf
  let best = firstAmong(exact.get(subject.barePath), subject, matchRule, earlier)
  if (byStart) best = firstIn(byStart, subject.c.path, subject, matchRule, best)
  if (byEnd) best = firstIn(byEnd, reversed(subject.barePath), subject, matchRule, best)
  return best
}

export function createFinder(rules: FileRule[], dialect: Dialect): (c: Context) => Found {
  const grouped = Map.groupBy(rules, ({ origin, query }) => {
    const pair = query.find(({ value }) => typeof value === 'string')
    return shelfKey(origin ? hostname(origin.host) : '', pair?.key, pair?.value as string)
  })
  const shelves = new Map([...grouped].map(([key, group]) => [key, shelve(group)]))
  const readsHost = rules.some((rule) => rule.origin)
  const readsQuery = rules.some((rule) => rule.query.length > 0)

  return (c) => {
    const { path } = c
    const barePath =
      dialect === 'netlify' && path.length > 1 && path.endsWith('/') ? path.slice(0, -1) : path
    const pairs = readsQuery ? parseQuery(c.search) : []
    const lastValues = new Map(
      pairs.map(({ key, encodedValue }) => [
        key,
        { encoded: encodedValue, text: decodeFormText(encodedValue) },
      ]),
    )
    const subject = { c, barePath, lastValues }
    let best: Found
    for (const host of readsHost ? ['', hostname(c.host)] : ['']) {
      best = firstOn(shelves.get(host), subject, best)
      for (const [key, { text }] of lastValues) {
        best = firstOn(shelves.get(shelfKey(host, key, text)), subject, best)
      }
    }
    return best
  }
}

// Whether one rule fits a request.
import type { Context } from '../../router/types.ts'
import { queryValueToPath } from '../../url/encode.ts'
import { hostname } from '../../url/host.ts'
import { type GlobToken, matchGlob } from '../shared/glob.ts'
import { type FileRule, isSplat, type Piece } from './types.ts'

export interface Subject {
  c: Context
  /** The path without the trailing slash that Netlify ignores. */
  barePath: string
  /** The query's values. As on Netlify, the last of a repeated key counts. */
  lastValues: Map<string, { encoded: string; text: string }>
}

/** What the placeholders took, encoded as in a path. */
export type Values = Map<string, string>

const notSlash = (path: string, i: number): boolean => path[i] !== '/'

function tokensFor(piece: Piece): GlobToken<string>[] {
  if (typeof piece === 'string') {
    return [{ width: piece.length, accepts: (path, i) => path.startsWith(piece, i) }]
  }
  return isSplat(piece)
    ? [{ accepts: () => true }]
    : [{ width: 1, accepts: notSlash }, { accepts: notSlash }]
}

function matchShape(shape: Piece[], { c, barePath }: Subject): Values | undefined {
  // A splat at the end takes the trailing slash along.
  const path = isSplat(shape.at(-1)) ? c.path : barePath
  if (shape.length === 1) return shape[0] === path ? new Map() : undefined
  const groups = shape.map(tokensFor)
  const starts = matchGlob(groups.flat(), path, path.length)
  if (!starts) return undefined
  const values: Values = new Map()
  let token = 0
  shape.forEach((piece, i) => {
    const start = starts[token]
    token += groups[i]?.length ?? 0
    if (typeof piece !== 'string') values.set(piece.name, path.slice(start, starts[token]))
  })
  return values
}

export function matchRule(
  { origin, shapes, query }: FileRule,
  subject: Subject,
): Values | undefined {
  const { c, lastValues } = subject
  if (
    origin &&
    (origin.scheme !== c.scheme || (origin.host !== c.host && origin.host !== hostname(c.host)))
  ) {
    return undefined
  }
  let values: Values | undefined
  for (const shape of shapes) values ??= matchShape(shape, subject)
  for (const { key, value } of query) {
    const sent = lastValues.get(key)
    if (sent === undefined) return undefined
    if (typeof value !== 'string') values?.set(value.name, queryValueToPath(sent.encoded))
    else if (value !== sent.text) return undefined
  }
  return values
}

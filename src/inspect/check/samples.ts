// Makes up requests that should trigger a rule, from the descriptions that its conditions give of
// themselves. For the source `/blog/:slug`, the first samples are `/blog/qq7` and `/blog/Z`.
import type { Condition } from '../../rules/conditions/condition.ts'
import type { Regex } from '../../rules/regex/compile.ts'
import type { Rule } from '../../rules/rule.ts'
import type { Shape } from '../../rules/shape.ts'
import { canonicalPath } from '../../url/path.ts'
import { sampleBytePath, sampleRegexPath } from '../regex-samples.ts'

/** A made-up request. */
export interface Sample {
  method: string
  /** The scheme and host, if the rule requires a certain host. */
  origin: string | undefined
  /** The path and the query. */
  target: string
}

/** A sample in the making. Each condition fills in the part that it tests. */
interface Draft {
  method?: string
  scheme?: string
  host?: string
  path?: string
  query: URLSearchParams
  /** A guess turned out not to match its condition, so this variant gives no sample. */
  hasFailed?: boolean
}

// Values for placeholders and for splats. They are varied, and unlikely to name a real page.
const WORDS = ['qq7', 'Z', '7-7', 'x_x.x', '1234567', 'B~']
const SPLATS = ['qq7', 'Z/7/', '', '7-7/x.x', '1/2/3/4/5', 'B~']

/** Makes up a request for a rule. Each `variant`, counted from 0, gives another guess. */
export function sampleRequest(
  { condition, action, warnings }: Rule,
  variant: number,
): Sample | undefined {
  if (warnings?.some(({ neverMatches }) => neverMatches)) return undefined
  const draft: Draft = { query: new URLSearchParams() }
  satisfy(condition, draft, variant)
  if (draft.hasFailed) return undefined

  const { method = 'GET', scheme = 'https', host, query } = draft
  // If no condition sets the path, every other sample gets the prefix that the action strips.
  const prefix = variant % 2 === 1 ? (action.describe().strippedPrefix ?? '') : ''
  const path = draft.path ?? `${prefix}/${pick(WORDS, variant)}`
  return {
    method,
    origin: host && `${scheme}://${host}`,
    target: (path.startsWith('/') ? path : `/${path}`) + (query.size > 0 ? `?${query}` : ''),
  }
}

/**
 * Whether samples take every part of the condition into account. Only then is it a sign of a
 * problem that no sample triggers the rule.
 */
export function isFullyDescribed(condition: Condition): boolean {
  const description = condition.describe?.()
  if (description?.kind === 'all') return description.of.every(isFullyDescribed)
  // Samples try a few of the alternatives of `any`, but not every one.
  return description !== undefined && description.kind !== 'any'
}

/** Changes the draft so that it meets the condition. A condition with no description is skipped. */
function satisfy(condition: Condition, draft: Draft, variant: number): void {
  const description = condition.describe?.()
  const word = pick(WORDS, variant)
  switch (description?.kind) {
    case 'all':
      for (const part of description.of) satisfy(part, draft, variant)
      break
    case 'any':
      satisfy(pick(description.of, variant), draft, variant)
      break
    case 'path-regex':
      satisfyRegex(description.regex, draft, variant)
      break
    case 'decoded-path-regex':
      draft.path = sampleRegexPath(description.regex, variant)
      break
    case 'byte-regex':
      draft.path = sampleBytePath(description.regex, description.prefix, variant)
      if (!draft.path) draft.hasFailed = true
      break
    case 'path-shapes':
      draft.path = fillShape(description.shapes, variant)
      break
    case 'path-glob':
      // Caddy's globs have two wildcards, `*` and `%*`.
      draft.path = description.pattern.replace(/%?\*/g, word)
      break
    case 'method':
      draft.method = pick(description.methods, variant)
      break
    case 'scheme':
      draft.scheme = description.scheme
      break
    case 'host':
      draft.host = pick(description.hosts, variant).replaceAll('*', 'q')
      break
    case 'query':
      draft.query.append(description.key, description.value ?? word)
  }
}

function satisfyRegex(regex: Regex, draft: Draft, variant: number): void {
  const path = canonicalPath(sampleRegexPath(regex, variant))
  // A run of slashes is a poor stand-in for a real path.
  if (!path || path.includes('///') || !regex.find(path, 0)) draft.hasFailed = true
  draft.path = path
  // Some later samples use a rare method. They show that a rule for all methods is not hidden by
  // an earlier rule for GET and POST.
  if (variant > 6 && variant % 5 === 0) draft.method ??= 'REPORT'
}

/** Fills in the placeholders of the first shape or, once all words are used, of the last shape. */
function fillShape(shapes: readonly Shape[], variant: number): string {
  const shape = shapes.at(variant < WORDS.length ? 0 : -1) ?? []
  const fillPiece = (piece: Shape[number]): string => {
    if (typeof piece === 'string') return piece
    return pick(piece.isSplat ? SPLATS : WORDS, variant)
  }
  return shape.map(fillPiece).join('')
}

const pick = <Item>(items: readonly Item[], variant: number): Item =>
  items[variant % items.length] as Item

// Where a rule sends a request.
import { mergeSlashes } from '../../url/path.ts'
import { canonicalSearch } from '../../url/search.ts'
import type { Scope } from '../scope.ts'
import { fill, inPath, inQuery, type Read, type Template } from '../template.ts'

/** How a format treats its targets. */
export interface TargetStyle {
  /** The request's query follows the target's own. Otherwise the target's replaces it. */
  appendsQuery?: boolean
  /** Runs of slashes in the path become one. */
  mergesSlashes?: boolean
  /** The path starts with just one slash, whatever its captures bring or lack. */
  hasOneLeadingSlash?: boolean
  /** A `Location` on this site has the origin too. */
  isAbsolute?: boolean
}

export interface Target {
  /** Undefined for this site. */
  origin: string | Read | undefined
  path: Template
  /** The path is literal and canonical, so no request needs to check it. */
  isFinal?: boolean
  /** Undefined keeps the request's. */
  query: Template | undefined
  fragment: Template | undefined
  style: TargetStyle
}

export const originIn = ({ origin }: Target, scope: Scope): string | undefined =>
  typeof origin === 'function' ? origin(scope) : origin

export function pathOf({ path, style }: Target, scope: Scope): string {
  const filled = fill(path, scope, inPath)
  if (style.hasOneLeadingSlash) return filled.replace(/^\/*/, '/')
  return style.mergesSlashes ? mergeSlashes(filled) : filled
}

export function searchOf({ query, style }: Target, scope: Scope): string {
  const { search } = scope.c
  if (!query) return search
  const pairs = [fill(query, scope, inQuery), style.appendsQuery && search.slice(1)]
  return canonicalSearch(`?${pairs.filter(Boolean).join('&')}`)
}

/** Splits a target's text at its first `#`, and at the first `?` before that. */
export function splitTarget(text: string): { path: string; query?: string; fragment?: string } {
  const [, path = '', query, fragment] = /^([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s.exec(text) ?? []
  return { path, query, fragment }
}

// What a platform supplies to have its `_headers` files parsed. Each platform's folder implements
// `HeadersDialect` in its `headers-dialect.ts`.

import type { Condition } from '../../rules/conditions/condition.ts'
import { canonicalPath } from '../../url/path.ts'
import { rejectRule } from '../reading/invalid-rule.ts'

/** Everything in which platforms differ when they read a `_headers` file. */
export interface HeadersDialect {
  /** Whether a line `! Name` removes a header. Otherwise such a line is invalid. */
  allowsRemoval: boolean
  /** Whether two rules that set one header give `1, 2`. Otherwise the later value wins. */
  joinsValues: boolean
  /** Whether a block replaces an earlier block with the same source. Otherwise both apply. */
  replacesRepeatedSource: boolean
  /** Parses the first line of a block, such as `/assets/*`, or rejects it. */
  parseSource(text: string): HeaderSource
}

/** The parsed first line of a block, which says what requests get its headers. */
export interface HeaderSource {
  condition: Condition
  /** The placeholders that header values may use. A name's index is the slot of its capture. */
  names: string[]
  /** The source in canonical form, by which a repeated source is recognised. */
  key: string
}

/** Returns a block's path in the canonical form that request paths have, or rejects the line. */
export function canonicalBlockPath(path: string): string {
  if (/\s#/.test(path)) {
    rejectRule('a comment cannot follow a path: move the comment to a line of its own')
  }
  if (/[?#]/.test(path)) rejectRule('write the path without "?" or "#"')
  return canonicalPath(path) ?? rejectRule('write "%" as "%25"')
}

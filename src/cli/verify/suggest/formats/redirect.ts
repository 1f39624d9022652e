// What the writers of all formats have in common.

import type { Pair } from '../../../../url/query.ts'
import type { Platform } from '../../../site/types.ts'

/** One rule to write. Its paths are canonical, and so percent-encoded. */
export interface Redirect {
  from: string
  to: string
  /** If set, both paths end in a slash, and the rest of a request's path moves along. */
  isFolder: boolean
  /** The pairs that the request's query must have. */
  query: Pair[]
  /** This is 301, unless the rule replaces a temporary redirect. */
  status: number
  sure: boolean
  reason: string
}

export interface RuleWriter {
  /** Matches the lower-case name of a file in this format. */
  fileName: RegExp
  /** Such a name, for messages. */
  example: string
  /** How a person makes an unsure rule take effect. It completes "To use one, …". */
  howToEnable: string
  /** Whether a rule for `/a` also matches `/a/`. Default: false. */
  ignoresFinalSlash?(platform: Platform | undefined): boolean
  /** Returns the rule's text, or undefined if the format has no way to say it. */
  formatRule(redirect: Redirect, platform: Platform | undefined): string | undefined
  /** Returns the whole file. */
  formatFile(rules: string[]): string
}

/** Returns the path and the query that a rule matches, as in `/index.php?p=7`. */
export function formatSource({ from, query }: Redirect): string {
  const pairs = query.map(({ encodedKey, encodedValue }) => `${encodedKey}=${encodedValue}`)
  return pairs.length > 0 ? `${from}?${pairs.join('&')}` : from
}

export const REMOVE_COMMENT_MARK = 'remove the # before it'

/** Puts the reason above a rule, and comments the rule out if it is unsure. */
export function withComment({ sure, reason }: Redirect, lines: string[]): string {
  if (sure) return [`# Sure: ${reason}`, ...lines].join('\n')
  return [`Unsure: ${reason}`, ...lines].map((line) => `# ${line}`).join('\n')
}

export function joinCommentedRules(rules: string[]): string {
  const header = [
    "# Redirects that preroute verify suggests. Put them above the site's other rules.",
    `# An unsure rule has no effect until you ${REMOVE_COMMENT_MARK}.`,
  ]
  return `${[header.join('\n'), ...rules].join('\n\n')}\n`
}

// Sorts the arguments of `verify LIST… [PATH]` into the lists and the site.
import { fail } from '../errors.ts'
import type { Flags } from '../options.ts'
import { isFile, readText } from '../paths.ts'
import { isBlankOrComment } from './lists/read-file.ts'

/** No rule file has the name of a sitemap or a log, such as `access.log.2`. */
const LIST_NAME = /\.(?:xml|gz|log(?:[.-]\d+)?|jsonl|ndjson)$/i
const TABLE_NAME = /\.(?:csv|tsv|xlsx)$/i

/** The last of several arguments is the site, unless it can only be a list. */
export function sortArguments(flags: Flags, args: string[]): { lists: string[]; path?: string } {
  const last = args.at(-1)
  if (last === undefined) return { lists: [] }
  if (flags.since || flags.links) {
    const mayHoldRules = flags.files !== undefined || /redirect/i.test(last)
    if (isOnlyList(last) || (TABLE_NAME.test(last) && !mayHoldRules)) {
      fail(
        `--${flags.since ? 'since' : 'links'} takes the place of LIST, so check ${last} in a run of its own. If it lists pages that were removed on purpose, write --gone ${last}`,
      )
    }
    return { lists: [], path: last }
  }
  if (args.length === 1 || isOnlyList(last)) return { lists: args }
  return { lists: args.slice(0, -1), path: last }
}

function isOnlyList(path: string): boolean {
  if (path === '-' || LIST_NAME.test(path)) return true
  if (!/\.txt$/i.test(path) || !isFile(path)) return false
  // A text file may hold rules, but a rule has more than one word or cell.
  const lines = readText(path)
    .split('\n', 100)
    .map((line) => line.trim())
    .filter((line) => !isBlankOrComment(line))
  return lines.length > 0 && !lines.some((line) => /[\s,;]/.test(line))
}

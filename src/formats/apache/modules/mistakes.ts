// The classic mistakes in rules that Apache loads without a word. `check` reports these warnings.
import type { Regex } from '../../../rules/regex/compile.ts'
import type { RuleWarning } from '../../../rules/rule.ts'
import { bytesToText } from '../../../url/bytes.ts'
import type { Context } from '../config/context.ts'
import { pathBelow } from '../request/paths.ts'

const neverMatches = (problem: string, fix: string): RuleWarning[] => [
  { kind: 'unmatchable-source', problem, fix, neverMatches: true },
]

/** Returns the URL path of the folder whose file holds the directive, with a final slash. */
export function folderUrlOf({ section, server, load }: Context): string | undefined {
  if (section.directory === undefined) return undefined
  return pathBelow(server.documentRoot ?? load.site.root, section.directory)
}

export function redirectWarnings(
  source: string,
  isPattern: boolean,
  context: Context,
): RuleWarning[] {
  if (isPattern) {
    if (!/^\^\w[^|]*$/.test(source)) return []
    return neverMatches(
      'never matches, because every path starts with a slash',
      'Write ^/ in place of ^',
    )
  }
  if (!source.startsWith('/')) {
    const fix = 'Write only the path, such as /old. For a pattern, use RedirectMatch'
    return neverMatches('never matches, because its source does not start with a slash', fix)
  }
  if (source.includes('?')) {
    const fix = 'Use a RewriteRule with RewriteCond %{QUERY_STRING}'
    return neverMatches('never matches, because Redirect does not see the query', fix)
  }
  if (/%[\da-f]{2}/i.test(source)) {
    const fix = 'Write the characters themselves, and put the path in quotes if it has a space'
    return neverMatches('has an escape in its source, but is compared with the decoded path', fix)
  }
  const folder = context.isHtaccess ? folderUrlOf(context) : undefined
  if (!folder || source.startsWith(folder) || folder.startsWith(source)) return []
  const fix = `Write the whole path, starting with ${bytesToText(folder)}`
  return neverMatches("never matches, because its source is outside the file's folder", fix)
}

/** `followsRewrite` says that an earlier rule may have put a path with a leading slash in place. */
export function patternWarnings(
  pattern: string,
  { prefix = '' }: Regex,
  context: Context,
  followsRewrite: boolean,
): RuleWarning[] {
  if (followsRewrite) return []
  if (context.section.directory !== undefined && prefix.startsWith('/')) {
    const problem = "never matches, because a folder's rules see the path without its leading slash"
    return neverMatches(problem, 'Write ^ in place of ^/')
  }
  if (context.section.isServer && /^[^/]/.test(prefix)) {
    const problem = "never matches, because a server's rules see the path with its leading slash"
    return neverMatches(problem, 'Write ^/ in place of ^')
  }
  if (!/\\\?\w+=/.test(pattern)) return []
  const fix = 'Test the query with RewriteCond %{QUERY_STRING}'
  return neverMatches('looks for a query in its pattern, which sees only the path', fix)
}

export const ENGINE_IS_OFF: RuleWarning = {
  kind: 'hidden-rule',
  problem: 'never fires, because RewriteEngine is not On',
  fix: 'Add the line RewriteEngine On',
  neverMatches: true,
}

/** For a rule whose requests get 502. `cause` reads "what is wrong: what to do". */
export function missingUpstream(cause: string): RuleWarning {
  const [, problem = '', fix = ''] = /^(.*?): (.*)$/s.exec(cause) ?? []
  return {
    kind: 'missing-upstream',
    problem: `has no upstream: ${problem}`,
    fix: fix.charAt(0).toUpperCase() + fix.slice(1),
  }
}

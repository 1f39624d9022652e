// Writes locations for the `server` block of an nginx site. nginx matches the decoded path, and
// `return` sends its target as it is written.
import { filePathOf } from '../../../../files/file-paths.ts'
import {
  joinCommentedRules,
  REMOVE_COMMENT_MARK,
  type Redirect,
  type RuleWriter,
  withComment,
} from './redirect.ts'

export const NGINX: RuleWriter = {
  fileName: /\.conf$/,
  example: 'nginx.conf',
  howToEnable: REMOVE_COMMENT_MARK,
  formatRule(redirect) {
    const line = formatLine(redirect)
    return line && withComment(redirect, [line])
  },
  formatFile: joinCommentedRules,
}

/** `rewrite` decodes its target, so a folder's paths must need no escapes. */
const PLAIN_PATH = /^[\w./~-]+$/

function formatLine({ from, to, isFolder, query, status }: Redirect): string | undefined {
  const source = filePathOf(from)
  // A location cannot test the query, and nginx has no escape for `$`.
  if (!source || query.length > 0 || `${source}${to}`.includes('$')) return undefined
  if (!isFolder)
    return `location = ${quote(source)} { return ${status} ${quote(`${to}$is_args$args`)}; }`
  if (!PLAIN_PATH.test(from + to)) return undefined
  return `location ^~ ${from} { rewrite ^${from.replaceAll('.', '\\.')}(.*)$ ${to}$1 permanent; }`
}

const quote = (text: string): string =>
  /[\s"';#{}]/.test(text) ? `"${text.replaceAll('"', '\\"')}"` : text

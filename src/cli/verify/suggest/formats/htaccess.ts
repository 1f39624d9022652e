// Writes lines for the `.htaccess` at the root of an Apache site. Apache matches the decoded path, so
// sources are written decoded. `RedirectMatch` encodes its target, and `Redirect` does not.
import { filePathOf } from '../../../../files/file-paths.ts'
import { joinCommentedRules, type Redirect, type RuleWriter, withComment } from './redirect.ts'

/** Apache asks itself for a folder's index files. A `RedirectMatch` for one would start a loop. */
const INDEX_FILE = /\/(?:index|default)\.\w+$/i

export const HTACCESS: RuleWriter = {
  fileName: /htaccess$/,
  example: '.htaccess',
  howToEnable: 'remove the # before each of its lines',
  formatRule(redirect) {
    const lines = formatLines(redirect)
    return lines && withComment(redirect, lines)
  },
  formatFile: joinCommentedRules,
}

function formatLines(redirect: Redirect): string[] | undefined {
  const { from, to, isFolder, query, status } = redirect
  const [source, target] = [filePathOf(from), filePathOf(to)]
  // Apache refuses an encoded slash before it reads the file.
  if (!source || !target || /%2F/.test(from)) return undefined
  // `Redirect` has no escape for `${NAME}`, which Apache replaces with a variable.
  if (isFolder)
    return source.includes('${') ? undefined : [`Redirect ${status} ${quote(source)} ${quote(to)}`]
  if (query.length > 0 || INDEX_FILE.test(source) || /[?#%:]/.test(target)) {
    return formatRewrite(source, redirect)
  }
  const literalTarget = target.replace(/[$&{]/g, '\\$&')
  return [`RedirectMatch ${status} ${quote(`^${escapeRegex(source)}$`)} ${quote(literalTarget)}`]
}

/** `mod_rewrite` can test the query, and with `NE` it sends the target exactly as it is written. */
function formatRewrite(source: string, { to, query, status }: Redirect): string[] {
  const conditions = query.map(({ encodedKey, encodedValue }) => {
    const pair = escapeRegex(`${encodedKey}=${encodedValue}`) + (encodedValue ? '' : '?')
    return `RewriteCond %{QUERY_STRING} (^|&)${pair}(&|$)`
  })
  // These directives end a quoted argument at any quote, so the pattern has codes and no quotes.
  const pattern = escapeRegex(source.slice(1)).replaceAll(' ', '\\x20').replaceAll('"', '\\x22')
  const flags = query.length > 0 ? 'NE,QSD,L' : 'NE,L'
  return [
    'RewriteEngine On',
    ...conditions,
    `RewriteRule ^${pattern}$ ${to.replace(/[$%]/g, '\\$&')} [R=${status},${flags}]`,
  ]
}

const escapeRegex = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')

const quote = (text: string): string =>
  /[\s"']/.test(text) ? `"${text.replaceAll('"', '\\"')}"` : text

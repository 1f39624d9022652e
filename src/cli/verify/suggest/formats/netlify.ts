// Writes `_redirects`, for Netlify or Cloudflare, and the redirects of `netlify.toml`. Neither has an
// escape for text that looks like a placeholder, so a path with such text cannot be written.
import { decodeFormText, percentEncode } from '../../../../url/percent-encoding.ts'
import {
  joinCommentedRules,
  REMOVE_COMMENT_MARK,
  type Redirect,
  type RuleWriter,
  withComment,
} from './redirect.ts'

/** A star, a segment that starts with a colon, or the folder that Netlify reserves. */
const NETLIFY_SYNTAX = /\*|\/:|:splat\b|^\/\.netlify(?:\/|$)/

/** Cloudflare also finds a placeholder inside a segment. */
const CLOUDFLARE_SYNTAX = /\*|:[A-Za-z]/

/** Netlify reads a query pair as a regular expression, in which these stand for themselves. */
const PLAIN_QUERY_TEXT = /^[\p{L}\p{N}_ .,/~-]*$/u

export const REDIRECTS_FILE: RuleWriter = {
  fileName: /_redirects(?:\.txt)?$|^_redirects[._-](?!.*\.(?:csv|json|toml)$)/,
  example: '_redirects',
  howToEnable: REMOVE_COMMENT_MARK,
  ignoresFinalSlash: (platform) => platform === 'netlify',
  formatRule(redirect, platform) {
    const { from, query } = redirect
    // Without a platform, the line must mean the same on both.
    const isValid =
      platform === 'cloudflare'
        ? query.length === 0 && !CLOUDFLARE_SYNTAX.test(from) && hasPlainTarget(redirect)
        : isValidOnNetlify(redirect) && (platform === 'netlify' || !CLOUDFLARE_SYNTAX.test(from))
    if (!isValid) return undefined
    const pairs = query.map(
      ({ key, encodedValue }) =>
        `${percentEncode(key)}=${percentEncode(decodeFormText(encodedValue))}`,
    )
    const [source, target] = patternsOf(redirect)
    return withComment(redirect, [[source, ...pairs, target, redirect.status].join(' ')])
  },
  formatFile: joinCommentedRules,
}

export const NETLIFY_TOML: RuleWriter = {
  fileName: /\.toml$/,
  example: 'netlify.toml',
  howToEnable: 'remove the # before each of its lines',
  ignoresFinalSlash: () => true,
  formatRule(redirect) {
    if (!isValidOnNetlify(redirect)) return undefined
    // A string of JSON is also a string of TOML.
    const quote = (text: string): string => JSON.stringify(text)
    const pairs = redirect.query.map(
      ({ key, encodedValue }) => `${quote(key)} = ${quote(decodeFormText(encodedValue))}`,
    )
    const [source, target] = patternsOf(redirect)
    return withComment(redirect, [
      '[[redirects]]',
      `from = ${quote(source)}`,
      ...(pairs.length > 0 ? [`query = { ${pairs.join(', ')} }`] : []),
      `to = ${quote(target)}`,
      `status = ${redirect.status}`,
    ])
  },
  formatFile: joinCommentedRules,
}

const patternsOf = ({ from, to, isFolder }: Redirect): [source: string, target: string] =>
  isFolder ? [`${from}*`, `${to}:splat`] : [from, to]

const hasPlainTarget = ({ to, isFolder }: Redirect): boolean =>
  !(isFolder ? /:/ : /:splat\b/).test(to)

const isValidOnNetlify = (redirect: Redirect): boolean =>
  !NETLIFY_SYNTAX.test(redirect.from) &&
  hasPlainTarget(redirect) &&
  redirect.query.every(({ key, encodedValue }) =>
    PLAIN_QUERY_TEXT.test(key + decodeFormText(encodedValue)),
  )

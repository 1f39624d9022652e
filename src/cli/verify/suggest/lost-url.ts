// Decides which part of a lost URL names its page. That is the path, except for a script such as
// `/index.php?page=about`, whose query says which page it shows.
import { canonicalPath } from '../../../url/path.ts'
import { decodeFormText, percentEncode } from '../../../url/percent-encoding.ts'
import { type Pair, parseQuery } from '../../../url/query.ts'
import { parsePath, SCRIPT_EXTENSION } from './matching/path-words.ts'

/** What a rule must match to catch a lost URL. */
export interface Source {
  path: string
  query: Pair[]
}

/** Advertising and newsletters add these to a link. They say nothing about its page. */
const TRACKING_KEY = /^(?:utm_.*|\w*clid|mc_[ce]id|_ga|_gl|ref)$/i

/** Platforms limit the length of a rule and its conditions, and no page had a URL this long. */
const MAX_URL_LENGTH = 1000
const MAX_QUERY_PAIRS = 10

/** Returns undefined for a URL that no rule can match. */
export function sourceOf(url: URL): Source | undefined {
  const path = canonicalPath(url.pathname)
  if (path === undefined || path.length + url.search.length > MAX_URL_LENGTH) return undefined
  const pairs = parseQuery(url.search).filter(({ key }) => key && !TRACKING_KEY.test(key))
  // Of a key that is repeated, the platforms read the last value.
  const query = [...new Map(pairs.map((pair) => [pair.key, pair])).values()]
  return { path, query: query.slice(0, MAX_QUERY_PAIRS) }
}

export const isChosenByQuery = ({ path, query }: Source): boolean =>
  query.length > 0 && (SCRIPT_EXTENSION.test(path) || parsePath(path).key === '')

/** Returns the paths to find a page for, the most telling first. */
export function searchPathsOf(source: Source): string[] {
  const { path, query } = source
  if (!isChosenByQuery(source)) return [path]
  const values = query.map(({ key, encodedValue }) => decodeFormText(encodedValue) || key)
  const [name = ''] = values.sort((a, b) => b.length - a.length)
  const named =
    path.slice(0, path.lastIndexOf('/') + 1) + name.split('/').map(percentEncode).join('/')
  // `/index.php?p=7` was not the home page, although `/index.php` was.
  const isIndex = /\/(?:(?:index|default)\.\w+)?$/i.test(path)
  return (isIndex ? [named] : [named, path]).filter((text) => parsePath(text).key !== '')
}

// Suggests a redirect for each lost URL. Start at `suggestRedirects`, which does this:
//
// 1. lost-url.ts decides which part of each lost URL names its page.
// 2. matching/ finds the published file that the page most likely became.
// 3. The site is asked for that file's address, so that the redirect needs no second hop.
// 4. existing-rules.ts tells whether the redirect would take over a URL that a rule serves today.
//
// For `--suggest FILE`, write-file.ts then joins the redirects of a moved folder into one rule
// (folder-rules.ts), and writes them in the file's format (formats/).
import { filePathOf, urlPathOf } from '../../../files/file-paths.ts'
import type { Hop } from '../follow.ts'
import type { SitePages } from '../site-pages.ts'
import { readRenames } from '../sources/git-renames.ts'
import { isHtmlFile, readHead } from '../sources/html.ts'
import type { Miss } from '../tally.ts'
import { ExistingRules } from './existing-rules.ts'
import type { Redirect } from './formats/redirect.ts'
import { isChosenByQuery, type Source, searchPathsOf, sourceOf } from './lost-url.ts'
import { type Match, matchPages } from './matching/index.ts'
import type { Page } from './matching/page-index.ts'
import { SCRIPT_EXTENSION } from './matching/path-words.ts'
import { PERMANENT, statusToReplace } from './status.ts'

/** A URL that ends in 404, with the rules that would make it arrive, if a page was found. */
export interface LostUrl {
  miss: Miss
  /** The URL as it was listed, and the URL at which its redirects end. Mostly they are the same. */
  first: Source
  last: Source
  redirects: Redirect[]
}

/** Error pages are published, but no page ever became one. */
const ERROR_PAGE = /\/[45]0\d(?:\/index)?\.html?$/

/** Gives each lost URL among `misses` its `suggestion`, and returns the rules for them. */
export async function suggestRedirects(
  misses: Miss[],
  pages: SitePages,
  onNote: (note: string) => void,
): Promise<LostUrl[]> {
  const allLost = misses.flatMap((miss) => toLostUrl(miss) ?? [])
  if (allLost.length === 0) return []
  const paths = allLost.flatMap(({ first, last }) => [first, last].flatMap(searchPathsOf))
  const renames = await readRenames(pages.site.root, onNote)
  const matches = matchPages(paths, readPages(pages), renames)
  // A rule for `/index.php` would also catch each `/index.php?p=7`, and send them all to one page.
  for (const { first } of allLost) {
    const match = isChosenByQuery(first) && matches.get(first.path)
    if (match) match.sure = false
  }
  const existingRules = new ExistingRules(pages)
  for (const lost of allLost) {
    lost.redirects = await findRedirects(lost, matches, pages)
    for (const redirect of lost.redirects) await doubtIfTakingOver(redirect, existingRules)
    const [redirect] = lost.redirects
    if (!redirect) continue
    lost.miss.suggestion = { to: redirect.to, sure: redirect.sure }
    lost.miss.suggestionReason = redirect.reason
  }
  return allLost
}

/** A rule for a path also catches that path on the site's other hosts, and with any query. */
async function doubtIfTakingOver(redirect: Redirect, existingRules: ExistingRules): Promise<void> {
  if (redirect.query.length > 0 || !(await existingRules.worksInSomeVariant(redirect.from))) return
  redirect.sure = false
  redirect.reason += ', but this path works on another host or with a query'
}

/** A 410 says that the page was removed on purpose, and so may the list. Those get no suggestion. */
function toLostUrl(miss: Miss): LostUrl | undefined {
  const lastHop = miss.hops.at(-1) as Hop
  // A file that gets the fallback page is lost with status 200.
  const isMissing = lastHop.status === 404 || lastHop.status === 200
  if (miss.kind !== 'lost' || !isMissing || miss.goneStatus) return undefined
  const [first, last] = [miss.url, lastHop.url].map((url) => sourceOf(new URL(url)))
  return first && last && { miss, first, last, redirects: [] }
}

function readPages(pages: SitePages): Page[] {
  return pages.files.flatMap((file) => {
    const head = isHtmlFile(file) ? readHead(pages.diskPathOf(file)) : undefined
    if (ERROR_PAGE.test(file) || head?.isRedirect) return []
    return { path: urlPathOf(file), title: head?.title }
  })
}

async function findRedirects(
  { miss, first, last }: LostUrl,
  matches: Map<string, Match>,
  pages: SitePages,
): Promise<Redirect[]> {
  const matchOf = (source: Source): Match | undefined => {
    const match = searchPathsOf(source).flatMap((path) => matches.get(path) ?? [])[0]
    if (!match || !isChosenByQuery(source)) return match
    return { ...match, sure: false, reason: 'a guess from the script and its query' }
  }
  // Where a redirect leads nowhere, its target is the latest that is known of the page.
  const [lastMatch, firstMatch] = [matchOf(last), matchOf(first)]
  const match = firstMatch?.sure && !lastMatch?.sure ? firstMatch : (lastMatch ?? firstMatch)
  const target =
    (await findExpectedTarget(miss, pages)) ?? (match && (await toTarget(match, last, pages)))
  if (!target) return []

  // The dead end gets a rule too, because a platform may redirect `/a/` to `/a` before any rule.
  const fitsDeadEnd = lastMatch !== undefined && lastMatch.page === match?.page
  const sources = fitsDeadEnd && last.path !== first.path ? [first, last] : [first]
  const redirects: Redirect[] = []
  for (const source of sources) {
    const status = source === first ? statusToReplace(miss.hops) : PERMANENT
    const redirect = await toRedirect(source, { ...target, status }, pages)
    if (redirect) redirects.push(redirect)
  }
  return redirects
}

type Target = Pick<Redirect, 'to' | 'sure' | 'reason'>

async function toTarget(match: Match, lost: Source, pages: SitePages): Promise<Target | undefined> {
  // An unknown server that had `/a.php` is sure to serve `/a.html`, but perhaps not `/a`.
  const needsExtension = !pages.site.layout.platform && SCRIPT_EXTENSION.test(lost.path)
  const model = needsExtension ? '/a.html' : lost.path
  const to = await pages.findAddress(filePathOf(match.page) as string, model)
  return to === undefined ? undefined : { to, sure: match.sure, reason: match.reason }
}

/** A list of old and new URLs says where the page went. That counts if the new URL arrives. */
async function findExpectedTarget(miss: Miss, pages: SitePages): Promise<Target | undefined> {
  const expected = miss.expected ? new URL(miss.expected) : undefined
  if (!expected || expected.search || !pages.requester.toRedirectUrl(expected, new URL(miss.url))) {
    return undefined
  }
  const { verdict, hops } = await pages.follow(expected.pathname)
  if (verdict !== 'arrived') return undefined
  const to = new URL((hops.at(-1) as Hop).url).pathname
  return { to, sure: true, reason: 'the list expects it there' }
}

/** Makes a rule that leaves alone every URL that works today. */
async function toRedirect(
  source: Source,
  target: Target & Pick<Redirect, 'status'>,
  pages: SitePages,
): Promise<Redirect | undefined> {
  const { path, query } = source
  if (path === target.to) return undefined
  const redirect = { ...target, from: path, isFolder: false, query }
  if (isChosenByQuery(source)) return redirect
  if ((await pages.follow(path)).verdict === 'lost') return { ...redirect, query: [] }
  // The path works without this query, or on another host.
  return query.length > 0 ? redirect : undefined
}

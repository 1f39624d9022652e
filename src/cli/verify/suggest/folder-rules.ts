// Replaces the redirects of a moved folder with one rule, such as `/docs/* /guide/:splat`. That rule
// also catches old URLs that the list did not have, so it must not catch anything that works today.
import { urlPathOf } from '../../../files/file-paths.ts'
import { foldersOf } from '../../../files/listed.ts'
import { addressesOf } from '../../../files/pages.ts'
import { canonicalPath } from '../../../url/path.ts'
import { addToList } from '../add-to-list.ts'
import type { SitePages } from '../site-pages.ts'
import type { ExistingRules } from './existing-rules.ts'
import type { Redirect } from './formats/redirect.ts'
import { parsePath } from './matching/path-words.ts'
import { PERMANENT } from './status.ts'

interface FolderOptions {
  /** The paths of all lost URLs, with or without a redirect. */
  lostPaths: string[]
  pages: SitePages
  existingRules: ExistingRules
  /** Whether the file's format can express a rule. */
  canWrite(redirect: Redirect): boolean
}

/** Two pages may go the same way by chance, and one page may be lost under several spellings. */
const MIN_PAGES = 3

/** Matches a folder such as `/2020/04/`. */
const DATE_FOLDER = /\/(?:19|20)\d\d(?:\/\d\d?){0,2}\/$/

/** Returns the redirects in the order for the file: single URLs, then folders from the inside out. */
export async function joinFolderRules(
  redirects: Redirect[],
  { lostPaths, pages, existingRules, canWrite }: FolderOptions,
): Promise<Redirect[]> {
  const plain = redirects.filter(
    ({ sure, query, status }) => sure && query.length === 0 && status === PERMANENT,
  )
  const membersByMove = new Map<string, Redirect[]>()
  for (const redirect of plain) {
    for (const move of movesOf(redirect)) addToList(membersByMove, move, redirect)
  }
  const foldersInUse = findFoldersInUse(pages.files, existingRules.mentionedPaths)
  const lostByFolder = new Map<string, string[]>()
  for (const path of new Set(lostPaths)) {
    for (const folder of foldersOf([`${path}/`])) addToList(lostByFolder, `${folder}/`, path)
  }
  const sources = new Set(redirects.map(({ from }) => from))
  const sureSources = new Set(plain.map(({ from }) => from))

  /** A lost URL without a sure redirect must stay lost, and not reach a page that nobody chose. */
  async function takesOtherUrl(from: string, to: string): Promise<boolean> {
    for (const path of lostByFolder.get(from) ?? []) {
      if (sureSources.has(path)) continue
      const moved = to + path.slice(from.length)
      if (sources.has(moved) || (await pages.follow(moved)).verdict !== 'lost') return true
    }
    return false
  }

  const rules = new Map<string, Redirect>()
  const joined = new Set<Redirect>()
  // The move that explains the most goes first. Of two that explain the same, the inner is safer.
  const moves = [...membersByMove].sort(
    ([a, x], [b, y]) => y.length - x.length || b.length - a.length,
  )
  for (const [move, allMembers] of moves) {
    const [from, to] = move.split(' ') as [string, string]
    const members = allMembers.filter((member) => !joined.has(member))
    const reason = `${members.length} URLs moved with this folder`
    const rule = { from, to, isFolder: true, query: [], status: PERMANENT, sure: true, reason }
    const pageCount = new Set(members.map((member) => parsePath(member.from).key)).size
    const isInUse = foldersInUse.has(from.slice(0, -1).toLowerCase())
    if (pageCount < MIN_PAGES || isInUse || rules.has(from) || !canWrite(rule)) continue
    // Posts that drop their date have left their folder, and its archive pages have not moved along.
    if (DATE_FOLDER.test(from) && !DATE_FOLDER.test(to)) continue
    if ((await existingRules.mayServeInside(from)) || (await takesOtherUrl(from, to))) continue
    rules.set(from, rule)
    for (const member of members) joined.add(member)
  }

  // The innermost rule fires, which need not be the one that a redirect was counted for.
  const isCovered = (redirect: Redirect): boolean => {
    const folders = [...foldersOf([redirect.from])].reverse()
    const rule = folders.map((folder) => rules.get(`${folder}/`)).find(Boolean)
    return rule !== undefined && rule.to + redirect.from.slice(rule.from.length) === redirect.to
  }
  return [
    ...redirects.filter((redirect) => !(joined.has(redirect) && isCovered(redirect))),
    ...[...rules.values()].sort((a, b) => b.from.length - a.from.length),
  ]
}

/** `/a/x/p` to `/b/x/p` is explained by two moves: `/a/x/ /b/x/` and `/a/ /b/`. */
function movesOf({ from, to }: Redirect): string[] {
  const [fromParts, toParts] = [from.split('/'), to.split('/')]
  const moves: string[] = []
  // The root stays out, because a rule for it would catch the whole site.
  while (fromParts.length > 2 && toParts.length > 1 && fromParts.pop() === toParts.pop()) {
    moves.push(`${fromParts.join('/')}/ ${toParts.join('/')}/`)
  }
  return moves
}

/**
 * Returns the folders that hold a file, or that a route or a rule mentions. They are in lower case,
 * since Netlify ignores case. A page `/a.html` counts for `/a`, because Netlify's `/a/*` matches `/a`.
 */
function findFoldersInUse(files: string[], mentionedPaths: string[]): Set<string> {
  const paths = [...files.flatMap(addressesOf).map(urlPathOf), ...mentionedPaths]
  return foldersOf(paths.map((path) => `${(canonicalPath(path) ?? path).toLowerCase()}/`))
}

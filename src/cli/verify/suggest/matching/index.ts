// Works out which page each lost path became. This folder reads no file and sends no request.
// `matchPages` tries the kinds of evidence from the strongest to the weakest:
//
// 1. Git saw the file renamed (renames.ts).
// 2. A page differs only in spelling (path-words.ts).
// 3. Many lost paths share a move of their folder (folder-moves.ts).
// 4. A page has the same name, or similar words (similar-pages.ts, which searches page-index.ts).
//    namesakes.ts knows when the same name proves little.
// 5. The path's folder has become a single page.

import { addToList } from '../../add-to-list.ts'
import { type AppliedMove, FolderMoves, type Vote } from './folder-moves.ts'
import { mayBeNamesake } from './namesakes.ts'
import { type IndexedPage, type Page, PageIndex } from './page-index.ts'
import { keyOf, type ParsedPath, parsePath } from './path-words.ts'
import { createRenameLookup, type Rename, type RenamedPage } from './renames.ts'
import { findSimilarPage, isTelling, type SimilarPage } from './similar-pages.ts'

export interface Match {
  /** The `path` of one of the pages. */
  page: string
  /** Whether the redirect can take effect before a person has looked at it. */
  sure: boolean
  reason: string
}

/** What is known about the lost paths as a whole. */
interface Evidence {
  index: PageIndex
  moves: FolderMoves
  similarByKey: Map<string, SimilarPage | undefined>
  /** The lost paths that have each page as the best one of their name. */
  claimsByPage: Map<IndexedPage, ParsedPath[]>
}

const REASONS: Record<SimilarPage['evidence'], string> = {
  name: 'the same name in another folder',
  typo: 'the name differs by one letter',
  path: 'similar words in the path',
  title: "similar words in the page's title",
}

/** No page has a path this long, and anyone can put one into an access log. */
const MAX_PATH_LENGTH = 1024

/** Returns the match for each lost path that has one. */
export function matchPages(
  lostPaths: string[],
  pages: Page[],
  renames: Rename[] = [],
): Map<string, Match> {
  const index = new PageIndex(pages)
  const allLost = [...new Set(lostPaths)]
    .filter((path) => path.length <= MAX_PATH_LENGTH)
    .map(parsePath)
  const evidence = gatherEvidence(allLost, index)
  const findRenamed = createRenameLookup(renames, index)
  const matches = new Map<string, Match>()
  for (const lost of allLost) {
    const renamed = findRenamed(lost)
    const found = [
      renamed && matchByRename(lost, renamed),
      matchBySpelling(lost, index) ?? matchByPath(lost, evidence),
    ].filter((match) => match !== undefined)
    const match = found.find(({ sure }) => sure) ?? found[0]
    if (match) matches.set(lost.path, match)
  }
  return matches
}

function gatherEvidence(allLost: ParsedPath[], index: PageIndex): Evidence {
  const similarByKey: Evidence['similarByKey'] = new Map()
  const claimsByPage: Evidence['claimsByPage'] = new Map()
  const votes: Vote[] = []
  const weakVotes: Vote[] = []
  for (const lost of allLost) {
    if (similarByKey.has(lost.key) || index.withKey(lost.key).length > 0) continue
    const similar = findSimilarPage(lost, index)
    similarByKey.set(lost.key, similar)
    if (similar?.evidence !== 'name' || similar.isInCopy) continue
    addToList(claimsByPage, similar.page, lost)
    for (const page of [similar.page, ...similar.rivals]) votes.push([lost, page])
    for (const page of similar.deeper ?? []) weakVotes.push([lost, page])
  }
  return { index, moves: new FolderMoves(index, votes, weakVotes), similarByKey, claimsByPage }
}

/**
 * Git takes unrelated pages for a rename if they share a large template. So unless the contents are
 * the same, one name must have all the words of the other, as `setup-guide` has of `setup`.
 */
function matchByRename(lost: ParsedPath, { page, isExact }: RenamedPage): Match {
  const contains = (outer: ParsedPath, inner: ParsedPath): boolean =>
    inner.nameWords.some(isTelling) &&
    inner.nameWords.every((word) => outer.nameWords.includes(word))
  // Git pairs any two empty files, whatever their types are.
  const isSameType = lost.extension === page.extension
  const sure = isSameType && (isExact || contains(lost, page) || contains(page, lost))
  return { page: page.path, sure, reason: sure ? 'renamed in git' : 'git sees similar contents' }
}

function matchBySpelling(lost: ParsedPath, index: PageIndex): Match | undefined {
  const [page, other] = index.withKey(lost.key)
  return page && { page: page.path, sure: !other, reason: 'only the spelling differs' }
}

function matchByPath(lost: ParsedPath, evidence: Evidence): Match | undefined {
  const { index, moves, similarByKey, claimsByPage } = evidence
  const similar = similarByKey.get(lost.key)
  const applied = moves.applyTo(lost)
  const byMove = matchByMove(applied, similar)
  if (byMove) return byMove

  if (similar?.evidence === 'name' && !similar.isInCopy) {
    const { page, rivals, isVague } = similar
    const sure =
      rivals.length === 0 &&
      !isVague &&
      claimsByPage.get(page)?.length === 1 &&
      lost.nameWords.some(isTelling) &&
      !mayBeNamesake(lost, page)
    return { page: page.path, sure, reason: REASONS.name }
  }
  // A page that was renamed when its folder moved is looked for in the new folder first.
  const moved = applied.find(({ move }) => move.from !== '')?.moved
  const best = (moved && findSimilarPage(moved, index)) ?? similar
  const reason = best?.isInCopy ? 'the same name in another version or language' : undefined
  const guess = best && {
    page: best.page.path,
    sure: false,
    reason: reason ?? REASONS[best.evidence],
  }
  return best?.isInCopy === false ? guess : (matchByMergedFolder(lost, index) ?? guess)
}

function matchByMove(applied: AppliedMove[], similar: SimilarPage | undefined): Match | undefined {
  // A move does not overrule a page of the same name that fits this one path better.
  const fitting = similar?.evidence === 'name' && [
    similar.page,
    ...similar.rivals,
    ...(similar.deeper ?? []),
  ]
  const [best, ...others] = applied.filter(
    ({ page }) => page && (!fitting || fitting.some(({ key }) => key === page.key)),
  )
  if (!best?.page) return undefined
  const { move, page } = best
  // Versions of one folder get nearly the same votes, and a few more pages do not make one right.
  const isTied = others.some(
    (other) => other.page?.key !== page.key && other.move.voters.size * 2 > move.voters.size,
  )
  return {
    page: page.path,
    sure: !isTied && !similar?.isInCopy,
    reason: `${move.voters.size} URLs moved from ${move.fromPath} to ${move.toPath}`,
  }
}

/** Suggests `/install` for `/install/linux`, if no page is left below `/install`. */
function matchByMergedFolder(lost: ParsedPath, index: PageIndex): Match | undefined {
  const folder = lost.segments.slice(0, -1)
  const [page] = index.withKey(keyOf(folder))
  if (!page || folder.length === 0 || lost.extension || index.tree.find(folder)?.size)
    return undefined
  return { page: page.path, sure: false, reason: 'its folder is now a single page' }
}

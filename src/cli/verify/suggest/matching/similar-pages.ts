// Picks the page that is most like one lost path, by its name and its words.
import type { Candidate, IndexedPage, PageIndex } from './page-index.ts'
import { countSharedTail, isTypoOf, keyOf, type ParsedPath } from './path-words.ts'

export interface SimilarPage {
  page: IndexedPage
  /** What the page has in common with the lost path. */
  evidence: 'name' | 'typo' | 'path' | 'title'
  /** Other pages of the same name that fit as well. */
  rivals: IndexedPage[]
  /**
   * Pages that fit as well, but only add folders to `page`. They are often translations, as
   * `/fr/guide/setup` is of `/guide/setup`, so only a folder's move can speak for them.
   */
  deeper?: IndexedPage[]
  /** Whether the name is also part of an unrelated page's name, as `azure` is of `azure-devops`. */
  isVague?: boolean
  /** Whether the page is in another version or translation of the lost path's folder. */
  isInCopy: boolean
}

/** A page with the same name wins over a page whose words are up to this much more similar. */
const SAME_NAME_BONUS = 0.2

/** Below this score, a page would be a wild guess. */
const MIN_SCORE = 0.5

/** A page in another version or translation is taken only if no other page is similar. */
export function findSimilarPage(lost: ParsedPath, index: PageIndex): SimilarPage | undefined {
  const isInCopy = index.tree.createCopyTest(lost.segments)
  const own = pickBest(
    lost,
    index.search(lost, (page) => !isInCopy(page.segments)),
  )
  if (own) return { ...own, isInCopy: false }
  const copy = pickBest(
    lost,
    index.search(lost, (page) => page.name === lost.name),
  )
  return copy && { ...copy, isInCopy: true }
}

function pickBest(lost: ParsedPath, found: Candidate[]): Omit<SimilarPage, 'isInCopy'> | undefined {
  const candidates = found.filter((candidate) => isPlausible(lost, candidate))
  const scoreOf = ({ page, similarity }: Candidate): number => {
    if (page.name === lost.name) return similarity + SAME_NAME_BONUS
    return isMisspelling(lost, page) ? 1 : similarity
  }
  const [best] = candidates
    .map((candidate) => ({ ...candidate, score: scoreOf(candidate) }))
    .filter(({ score }) => score >= MIN_SCORE)
    .sort(
      (a, b) =>
        b.score - a.score ||
        countSharedTail(lost, b.page) - countSharedTail(lost, a.page) ||
        a.page.path.length - b.page.path.length,
    )
  if (!best) return undefined

  const { page, isByTitle } = best
  if (page.name === lost.name) {
    const others = candidates.map((candidate) => candidate.page)
    const isVague = others.some((other) => extendsName(other, page))
    return { page, evidence: 'name', ...findAlternatives(lost, page, others), isVague }
  }
  if (isMisspelling(lost, page)) return { page, evidence: 'typo', rivals: [] }
  return { page, evidence: isByTitle ? 'title' : 'path', rivals: [] }
}

/** A shared folder is not enough, and neither is a shared number. An image never becomes a page. */
function isPlausible(lost: ParsedPath, { page }: Candidate): boolean {
  const hasWord = (word: string): boolean => isInPath(word, page) || page.titleWords.includes(word)
  const words = lost.nameWords.filter(isTelling)
  // A name such as `2` means something only together with its folder, as in `/blog/page/2`.
  if (page.name === lost.name) return words.length > 0 || lost.folderWords.some(hasWord)
  return page.extension === lost.extension && (words.some(hasWord) || isMisspelling(lost, page))
}

const isInPath = (word: string, { nameWords, folderWords }: ParsedPath): boolean =>
  nameWords.includes(word) || folderWords.includes(word)

/** Whether a word can identify a page. A single letter or a number as short as a year cannot. */
export const isTelling = (word: string): boolean => !/^(?:[a-z]|\d{1,4})$/.test(word)

const isMisspelling = (lost: ParsedPath, page: ParsedPath): boolean =>
  isTypoOf(lost.name, page.name) &&
  keyOf(lost.segments.slice(0, -1)) === keyOf(page.segments.slice(0, -1))

const extendsName = (other: ParsedPath, page: ParsedPath): boolean =>
  other.name !== page.name &&
  !other.key.startsWith(`${page.key}/`) &&
  page.nameWords.every((word) => other.nameWords.includes(word))

/** Returns the other pages of the same name that have at least as many of the lost path's words. */
function findAlternatives(
  lost: ParsedPath,
  best: IndexedPage,
  others: IndexedPage[],
): Pick<SimilarPage, 'rivals' | 'deeper'> {
  const countShared = (page: IndexedPage): number =>
    lost.folderWords.filter((word) => isInPath(word, page)).length
  const rivals: IndexedPage[] = []
  const deeper: IndexedPage[] = []
  for (const other of others) {
    if (other.name !== best.name || other.key === best.key) continue
    const onlyAddsFolders =
      other.segments.length > best.segments.length &&
      best.segments.every((segment) => other.segments.includes(segment))
    const lead = countShared(best) - countShared(other)
    if (lead === 0 && onlyAddsFolders) deeper.push(other)
    else if (lead <= 0) rivals.push(other)
  }
  return { rivals, deeper }
}

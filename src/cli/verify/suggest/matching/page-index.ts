// Finds the pages that resemble a path. It is a small search engine: an inverted index picks a
// limited number of candidates, and the cosine of their TF-IDF vectors ranks them.
import { addToList } from '../../add-to-list.ts'
import { FolderTree } from './folder-tree.ts'
import { keyOf, type ParsedPath, parsePath, wordsOf } from './path-words.ts'

/** A page or another published file. */
export interface Page {
  /** Its path as in a URL, such as `/my%20notes/index.html`. */
  path: string
  title?: string | undefined
}

export interface IndexedPage extends ParsedPath {
  titleWords: string[]
  /** The length of the page's vector, and of the one that it would have with its title as its name. */
  lengths?: [byPath: number, byTitle: number]
}

export interface Candidate {
  page: IndexedPage
  /** From 0 for no word in common to 1 for the same words. */
  similarity: number
  /** Whether the title is more similar than the name. */
  isByTitle: boolean
}

/** A path is compared with at most this many pages, so the cost does not grow with the site. */
const MAX_CANDIDATES = 100

/** The search for those pages also ends after this many entries of the index. */
const MAX_VISITS = 1000

/** Pages are also filed under their last one, two and three segments. */
const TAIL_LENGTHS = [1, 2, 3]

/** A word of a folder says less about a page than a word of its own name. */
const FOLDER_WEIGHT = 0.5

export class PageIndex {
  readonly tree: FolderTree = new FolderTree()
  readonly #byKey = new Map<string, IndexedPage[]>()
  readonly #byTerm = new Map<string, IndexedPage[]>()
  readonly #size: number

  constructor(pages: Page[]) {
    this.#size = pages.length
    // Short paths come first, so they win a tie and survive the limit on candidates.
    const sorted = pages.toSorted(
      (a, b) => a.path.length - b.path.length || (a.path < b.path ? -1 : 1),
    )
    for (const { path, title = '' } of sorted) {
      this.#add(Object.assign(parsePath(path), { titleWords: wordsOf(title) }))
    }
  }

  /** Returns the pages whose paths differ from this key only in spelling. */
  withKey(key: string): IndexedPage[] {
    return this.#byKey.get(key) ?? []
  }

  /** Returns pages that have something in common with the path, among those that `accepts` takes. */
  search(path: ParsedPath, accepts: (page: IndexedPage) => boolean): Candidate[] {
    const lists = [...new Set(termsOf(path))].map((term) => this.#byTerm.get(term) ?? [])
    const pages = new Set<IndexedPage>()
    let visitCount = 0
    // The rarest terms say the most, so their pages are taken first.
    for (const list of lists.sort((a, b) => a.length - b.length)) {
      for (const page of list) {
        if (pages.size === MAX_CANDIDATES || ++visitCount > MAX_VISITS) break
        if (accepts(page)) pages.add(page)
      }
    }
    const vector = this.#vectorOf(path.nameWords, path.folderWords)
    const length = lengthOf(vector)
    // Multiplying by the rarity here saves looking it up for each page.
    const weights = new Map(
      [...vector].map(([word, weight]) => [word, (weight / length) * this.#rarityOf(word)]),
    )
    return Array.from(pages, (page) => {
      const { nameWords, titleWords, folderWords } = page
      page.lengths ??= [
        lengthOf(this.#vectorOf(nameWords, folderWords)),
        lengthOf(this.#vectorOf(titleWords, folderWords)),
      ]
      const byPath = dotProduct(weights, nameWords, folderWords) / page.lengths[0]
      const byTitle =
        titleWords.length > 0 ? dotProduct(weights, titleWords, folderWords) / page.lengths[1] : 0
      return { page, similarity: Math.max(byPath, byTitle), isByTitle: byTitle > byPath }
    })
  }

  #add(page: IndexedPage): void {
    addToList(this.#byKey, page.key, page)
    // The home page is never found by its words, or it would attract every vague URL.
    if (page.key === '') return
    for (const term of new Set([...termsOf(page), ...page.titleWords])) {
      addToList(this.#byTerm, term, page)
    }
    this.tree.add(page.segments)
  }

  #rarityOf(word: string): number {
    return Math.log(1 + this.#size / (this.#byTerm.get(word)?.length ?? 1))
  }

  /** Returns the weight of each word. Vectors are not kept, as they would double the memory. */
  #vectorOf(nameWords: string[], folderWords: string[]): Map<string, number> {
    const vector = new Map<string, number>()
    for (const word of folderWords) vector.set(word, this.#rarityOf(word) * FOLDER_WEIGHT)
    for (const word of nameWords) vector.set(word, this.#rarityOf(word))
    return vector
  }
}

/** The terms of `/a/b` are its tails `/b` and `/a/b`, its folder `/a/`, and its words. */
const termsOf = ({ segments, nameWords, folderWords }: ParsedPath): string[] => [
  ...TAIL_LENGTHS.map((length) => keyOf(segments.slice(-length))),
  `${keyOf(segments.slice(0, -1))}/`,
  ...nameWords,
  ...folderWords,
]

/** A path without words gets the length 1, so that it can be divided by. */
const lengthOf = (vector: Map<string, number>): number => Math.hypot(...vector.values()) || 1

function dotProduct(
  weights: Map<string, number>,
  nameWords: string[],
  folderWords: string[],
): number {
  let sum = 0
  for (const [word, weight] of weights) {
    if (nameWords.includes(word)) sum += weight
    else if (folderWords.includes(word)) sum += weight * FOLDER_WEIGHT
  }
  return sum
}

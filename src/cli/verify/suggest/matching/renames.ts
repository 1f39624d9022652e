// Follows a lost path through the files that git saw renamed. The files may be the published ones
// or their sources: renaming `content/blog/a.md` to `content/news/b.md` moves `/blog/a` to `/news/b`.
import { urlPathOf } from '../../../../files/file-paths.ts'
import type { IndexedPage, PageIndex } from './page-index.ts'
import { keyOf, type ParsedPath, parsePath } from './path-words.ts'

/** A renamed file. Both paths start at the same folder, which may be above the published one. */
export interface Rename {
  from: string
  to: string
  /** Whether the contents stayed the same. If not, git only guesses that it is the same file. */
  isExact: boolean
}

export interface RenamedPage {
  page: IndexedPage
  /** Whether every rename on the way was exact. */
  isExact: boolean
}

const MAX_RENAMES_IN_A_ROW = 20

/** Returns a function that finds the page that a path was renamed to. The newest rename is first. */
export function createRenameLookup(
  renames: Rename[],
  index: PageIndex,
): (lost: ParsedPath) => RenamedPage | undefined {
  const stepsByKey = new Map<string, { key: string; isExact: boolean }>()
  for (const { from, to, isExact } of renames) {
    const [before, after] = [segmentsOf(from), segmentsOf(to)]
    // It is not known which folder is the site's root, so each that both paths start with is tried.
    for (const [depth, name] of before.entries()) {
      const [oldKey, key] = [keyOf(before.slice(depth)), keyOf(after.slice(depth))]
      if (oldKey !== key && !stepsByKey.has(oldKey)) stepsByKey.set(oldKey, { key, isExact })
      // The root cannot be below a folder that the site's own URLs have.
      const isInSite = index.tree.find(after.slice(depth, depth + 2)) !== undefined
      if (name !== after[depth] || isInSite) break
    }
  }

  return (lost) => {
    let { key } = lost
    let isExact = true
    for (let count = 0; count < MAX_RENAMES_IN_A_ROW; count++) {
      const step = stepsByKey.get(key)
      if (!step) return undefined
      key = step.key
      isExact &&= step.isExact
      const [page] = index.withKey(key)
      if (page) return { page, isExact }
    }
    return undefined
  }
}

const segmentsOf = (file: string): string[] => parsePath(urlPathOf(`/${file}`)).segments

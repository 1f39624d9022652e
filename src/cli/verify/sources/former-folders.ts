// Finds out what the published folder was called before a rename such as `git mv site public`.
import { increment } from '../counts.ts'
import type { Rename } from '../suggest/matching/renames.ts'

/**
 * Yields the folder's former names, the latest first. Like the paths of the renames, a name starts
 * at the repository's root. It ends in a slash, or is empty for the root itself.
 */
export function* findFormerFolders(folder: string, renames: Rename[]): Generator<string> {
  const seen = new Set([folder])
  let current = folder
  while (true) {
    // Each file that came into the folder, and kept its place inside it, votes for where it was.
    const votes = new Map<string, number>()
    for (const { from, to } of renames) {
      const inner = to.slice(current.length)
      if (!to.startsWith(current) || !`/${from}`.endsWith(`/${inner}`)) continue
      const former = from.slice(0, -inner.length)
      if (!seen.has(former)) increment(votes, former)
    }
    const [best] = [...votes].sort((a, b) => b[1] - a[1])
    if (!best) return
    current = best[0]
    seen.add(current)
    yield current
  }
}

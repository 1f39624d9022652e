// Learns which folders were moved. Each lost path that has a page of the same name votes for a
// move: `/docs/a/b` and `/guide/a/b` vote for the move from `/docs` to `/guide`.
import type { IndexedPage, PageIndex } from './page-index.ts'
import { countSharedTail, keyOf, type ParsedPath, parsePath } from './path-words.ts'

export interface FolderMove {
  /** The keys of the two folders. */
  from: string
  to: string
  /** The two folders as a URL spells them, each with its final slash. */
  fromPath: string
  toPath: string
  /** The keys of the lost paths that this move would explain. */
  voters: Set<string>
}

/** A lost path and a page that has the same name. */
export type Vote = [lost: ParsedPath, page: ParsedPath]

/** A move that applies to a lost path. */
export interface AppliedMove {
  move: FolderMove
  /** The lost path in the new folder. */
  moved: ParsedPath
  /** The page at that path, if there is one. */
  page: IndexedPage | undefined
}

/** Two pages may go the same way by chance. */
const MIN_VOTES = 3

/** Only this many moves are tried for a folder. */
const MAX_TRIES = 20

export class FolderMoves {
  readonly #index: PageIndex
  readonly #movesByFolder = new Map<string, FolderMove[]>()

  /** A weak vote is for a page such as `/topics/pastry`, if there is also a `/pastry`. */
  constructor(index: PageIndex, votes: Vote[], weakVotes: Vote[]) {
    this.#index = index
    const moves = countVotes(votes)
    for (const [id, weak] of countVotes(weakVotes)) {
      const voters = moves.get(id)?.voters
      // A translation gets a weak vote from every page, and hardly any other vote.
      if (!voters || voters.size * 2 <= weak.voters.size) continue
      for (const voter of weak.voters) voters.add(voter)
    }
    for (const move of [...moves.values()].sort((a, b) => b.voters.size - a.voters.size)) {
      const known = this.#movesByFolder.get(move.from) ?? []
      if (move.voters.size < MIN_VOTES || known.length === MAX_TRIES) continue
      this.#movesByFolder.set(move.from, [...known, move])
    }
  }

  /** Returns the moves of the folders above a path: the innermost first, then by their votes. */
  applyTo(lost: ParsedPath): AppliedMove[] {
    const applied: AppliedMove[] = []
    const parts = lost.path.split('/').filter(Boolean)
    for (let depth = lost.segments.length; depth >= 0; depth--) {
      for (const move of this.#movesByFolder.get(keyOf(lost.segments.slice(0, depth))) ?? []) {
        const moved = parsePath(move.toPath + parts.slice(depth).join('/'))
        applied.push({ move, moved, page: this.#index.withKey(moved.key)[0] })
      }
    }
    return applied
  }
}

function countVotes(votes: Vote[]): Map<string, FolderMove> {
  const moves = new Map<string, FolderMove>()
  for (const [lost, page] of votes) {
    const move = moveBetween(lost, page)
    const id = `${move.from} ${move.to}`
    if (!moves.has(id)) moves.set(id, move)
    moves.get(id)?.voters.add(lost.key)
  }
  return moves
}

/** Returns what is left of two paths without the segments that both end in. */
function moveBetween(lost: ParsedPath, page: ParsedPath): FolderMove {
  const tailLength = countSharedTail(lost, page)
  const lostDepth = lost.segments.length - tailLength
  const pageDepth = page.segments.length - tailLength
  const folderPath = ({ path }: ParsedPath, depth: number): string =>
    `${keyOf(path.split('/').filter(Boolean).slice(0, depth))}/`
  return {
    from: keyOf(lost.segments.slice(0, lostDepth)),
    to: keyOf(page.segments.slice(0, pageDepth)),
    fromPath: folderPath(lost, lostDepth),
    toPath: folderPath(page, pageDepth),
    voters: new Set(),
  }
}

// Walks the published folder on disk, and sorts its entries into published and left out. A symbolic
// link is followed only if its target is inside the folder and is itself published.
import { type Dirent, readdirSync, realpathSync } from 'node:fs'
import { relative, sep } from 'node:path'
import { isWithin, runFileOperation, statsOf } from '../../paths.ts'
import type { LeftOutReason, Listing, Publishing } from '../types.ts'

/** A directory entry, after following it if it is a symbolic link. */
interface ResolvedEntry {
  isFolder: boolean
  realPath: string
  /** Why the entry cannot be published, whatever its own path is. */
  reason?: LeftOutReason
}

type Filter = Omit<Publishing, 'listing'>

export function walkPublishedFolder(filter: Filter): Listing {
  const leftOut: Listing['leftOut'] = new Map()
  const paths = [...walkPublishedFiles(filter, (path, reason) => leftOut.set(path, reason))]
  return { paths, leftOut }
}

/** Yields the published paths one at a time, for a caller that need not hold them all. */
export function* walkPublishedFiles(
  filter: Filter,
  onLeftOut?: (path: string, reason: LeftOutReason) => void,
): Generator<string> {
  const realRoot = realpathSync.native(filter.folder)

  const sitePathOf = (realPath: string): string =>
    `/${relative(realRoot, realPath).replaceAll(sep, '/')}`.replace(/\/$/, '')
  const reasonAt = (path: string, isFolder: boolean): LeftOutReason | undefined =>
    isFolder ? filter.reasonForFolder(path) : filter.reasonForFile(path)

  /** Lists one folder. `ancestors` has the real paths of the folders that led to it. */
  function* visit(sitePath: string, realFolder: string, ancestors: string[]): Generator<string> {
    const entries = runFileOperation('read', realFolder, () =>
      readdirSync(realFolder, { withFileTypes: true }),
    )
    const isBelowLink = sitePathOf(realFolder) !== sitePath
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = `${sitePath}/${entry.name}`
      const resolved = resolveEntry(entry, realFolder + sep + entry.name)
      const { isFolder, realPath } = resolved
      // Below a linked folder, a file that is left out must not come back under the link's name.
      const isHiddenTarget = isBelowLink && reasonAt(sitePathOf(realPath), isFolder) !== undefined
      const reason =
        reasonAt(path, isFolder) ??
        resolved.reason ??
        (isHiddenTarget ? 'links to what is not published' : undefined)
      if (reason) {
        onLeftOut?.(isFolder ? `${path}/` : path, reason)
      } else if (!isFolder) {
        yield path
      } else {
        const isLoop = realPath === realFolder || ancestors.includes(realPath)
        if (!isLoop) yield* visit(path, realPath, [...ancestors, realFolder])
      }
    }
  }

  function resolveEntry(entry: Dirent, diskPath: string): ResolvedEntry {
    // Node reports a name that is not UTF-8 with this replacement character, and cannot open it.
    if (entry.name.includes('\uFFFD') && !statsOf(diskPath))
      return { isFolder: false, realPath: diskPath, reason: 'names that no URL can have' }
    if (entry.isFile() || entry.isDirectory())
      return { isFolder: entry.isDirectory(), realPath: diskPath }

    // What remains is a symbolic link, or a special file such as a socket.
    const stats = statsOf(diskPath)
    const isFolder = stats?.isDirectory() ?? false
    const target = isFolder || stats?.isFile() ? realpathSync.native(diskPath) : undefined
    if (target && isWithin(target, realRoot) && !reasonAt(sitePathOf(target), isFolder))
      return { isFolder, realPath: target }
    return { isFolder, realPath: diskPath, reason: 'links to what is not published' }
  }

  yield* visit('', realRoot, [])
}

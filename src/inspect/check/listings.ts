// Stand-ins for sources of static files. A real source may be asynchronous, but `check` is not, and
// only needs to know which files exist. So a stand-in has the same file names and no contents.
import { isAllowedPath } from '../../files/find.ts'
import { listedFiles } from '../../files/listed.ts'
import type { Files, StoredFile } from '../../files/types.ts'

/** Returns the stand-in for a source of files. */
export type ListingOf = (files: Files) => Files

export const EMPTY_FILE: StoredFile = { size: 0, read: () => '' }

/** For a source without `list()`. It throws, so that a simulated request ends as unknown. */
const UNLISTABLE: Files = {
  find(): never {
    throw new Error('These files cannot be listed')
  },
}

/** Creates a cache of stand-ins, in which each source is listed once, on first use. */
export function createListings(): ListingOf {
  const listings = new Map<Files, Files>()
  return (files) => {
    if (!listings.has(files)) listings.set(files, createStandIn(files))
    return listings.get(files) as Files
  }
}

function createStandIn(files: Files): Files {
  if (!files.list) return UNLISTABLE
  const paths = [...files.list()].filter((path) => isAllowedPath(files, path))
  const listed = listedFiles(new Map(paths.map((path) => [path, EMPTY_FILE])))
  return { ...listed, allows: files.allows }
}

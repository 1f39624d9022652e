import type { Files, StoredFile } from './types.ts'

/** A source whose files are all known. */
export function listedFiles(stored: ReadonlyMap<string, StoredFile>): Required<Files> {
  const folders = new Set<string>()
  for (const path of stored.keys()) {
    for (let end = path.indexOf('/', 1); end > 0; end = path.indexOf('/', end + 1)) {
      folders.add(path.slice(0, end))
    }
  }
  return {
    find: (path) => stored.get(path),
    isFolder: (path) => folders.has(path),
    list: () => stored.keys(),
  }
}

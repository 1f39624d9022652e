// Finds the `.htaccess` files of a site.
import { lstatSync, readdirSync, realpathSync } from 'node:fs'
import { join } from 'node:path'
import { isFile, isFolder, isWithin, relativeTo, runFileOperation } from '../../paths.ts'
import type { Settings } from '../config/settings.ts'
import { NEVER_PUBLISHED, reasonForFolderName } from '../publishing/private-names.ts'
import type { Layout } from '../types.ts'

export const HTACCESS = '.htaccess'

/** The folders from which a build, or the site's owner, copies the file into the published folder. */
const SOURCE_FOLDERS = ['public', 'static', 'src', '.']

export const findSourceHtaccess = (root: string): string | undefined =>
  SOURCE_FOLDERS.map((folder) => join(root, folder, HTACCESS)).find(isFile)

/** Maps each folder's URL path to its file. The top folder's file may not have been copied there. */
export function findSiteHtaccess({
  root,
  published,
  settings,
}: Pick<Layout, 'root' | 'published' | 'settings'>): Map<string, string> {
  const files = published ? findHtaccessFiles(published, settings) : new Map<string, string>()
  const source = findSourceHtaccess(root)
  if (files.has('/') || !source || (published && isWithin(source, published))) return files
  return new Map([['/', source], ...files])
}

export function findHtaccessFiles(published: string, settings: Settings): Map<string, string> {
  const files = new Map<string, string>()
  for (const folder of listPublishedFolders(published, settings)) {
    const path = join(folder, HTACCESS)
    // A broken link counts, so that the command stops rather than leave the folder unguarded.
    if (lstatSync(path, { throwIfNoEntry: false }))
      files.set(folder === published ? '/' : `/${relativeTo(published, folder)}/`, path)
  }
  return files
}

/**
 * Lists every folder from which a file could be published. A link to a folder is followed, since that
 * folder's `.htaccess` has to guard it under the link's name too.
 */
export function listPublishedFolders(published: string, { include }: Settings): string[] {
  const folders: string[] = []
  const realRoot = realpathSync(published)
  const isClosed = (path: string): boolean =>
    include?.length ? NEVER_PUBLISHED.test(path) : reasonForFolderName(path) !== undefined

  function visit(sitePath: string, ancestors: string[]): void {
    const folder = join(published, sitePath)
    const realPath = realpathSync(folder)
    if (!isWithin(realPath, realRoot) || ancestors.includes(realPath)) return
    const entries = runFileOperation('read', folder, () =>
      readdirSync(folder, { withFileTypes: true }),
    )
    folders.push(folder)
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = `${sitePath}/${entry.name}`
      if (!entry.isFile() && !isClosed(path) && isFolder(join(folder, entry.name)))
        visit(path, [...ancestors, realPath])
    }
  }

  visit('', [])
  return folders
}

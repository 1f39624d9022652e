// What a site with an Apache or nginx config needs besides the loader: the names of its scripts, and
// a host for preview addresses. It imports neither format, so that other sites do not bundle them.

import { foldersOf } from '../files/listed.ts'
import type { Files, StoredFile } from '../files/types.ts'
import type { ServerFileSource } from '../formats/web-server/site-files.ts'
import type { SiteHosts } from './caddy.ts'

/** What the command has learned about such a site. */
export interface WebServerSite {
  /** The paths of the scripts in the published folder, such as `/index.php`. None is published. */
  scripts: string[]
  /** Set if a request for a host that the config does not name is taken to be for another. */
  assumption?: SiteHosts | undefined
}

const SCRIPT: StoredFile = { size: 0, read: () => '' }

/**
 * Returns the files as the config sees them. A script exists there, so that `-f` and `try_files` find
 * it, but it is empty. The file server gets the plain files, and so cannot send even that.
 */
export function withScripts(files: Files, scripts: string[]): ServerFileSource {
  const paths = new Set(scripts)
  const folders = foldersOf(scripts)
  return {
    ...files,
    hasScripts: true,
    allows: (path) => paths.has(path) || folders.has(path) || Boolean(files.allows?.(path)),
    find: (path, c) => (paths.has(path) ? SCRIPT : files.find(path, c)),
    isFolder: (path, c) => folders.has(path) || (files.isFolder?.(path, c) ?? false),
    list: () => [...(files.list?.() ?? []), ...scripts],
  }
}

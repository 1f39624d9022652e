// Finds the old URLs when LIST is a folder: those of every file in an old build of the site.
import { resolve } from 'node:path'
import { isRuleFile } from '../../../files/file-paths.ts'
import { uncompressedPath } from '../../../files/precompressed.ts'
import { fail } from '../../errors.ts'
import { displayPath, isWithin } from '../../paths.ts'
import {
  isServerScript,
  reasonForFileName,
  reasonForFolderName,
} from '../../site/publishing/private-names.ts'
import { walkPublishedFiles } from '../../site/publishing/walk.ts'
import type { LeftOutReason } from '../../site/types.ts'
import { formatCount } from '../../terminal.ts'
import type { ListEntry, ListReading } from '../list-entry.ts'
import type { SitePages } from '../site-pages.ts'
import { createFileUrls, urlsOfScript } from './file-urls.ts'

/** Captures what may be the hash in a bundler's file name, such as `app-B3xk9QzL.js`. */
const BUNDLE_NAME = /[./-]([\w-]{8}|[\da-f]{9,})(?:\.min|\.chunk)?\.(?:m?js|css|woff2?)(?:\.map)?$/

export async function* readOldBuild(
  list: string,
  pages: SitePages | undefined,
  reading: ListReading,
): AsyncGenerator<ListEntry> {
  const folder = resolve(list)
  if (pages && isWithin(pages.publishing.folder, folder)) {
    fail(
      `Cannot use ${displayPath(folder)} as LIST: it is a folder that holds today's site, which would be tested against itself. Give the folder of an old build`,
    )
  }
  reading.onFormat({ format: "build's folder", columns: {} })
  const urlsOfFile = createFileUrls(pages)
  const filter = { folder, isProject: false, reasonForFile, reasonForFolder: reasonForFolderName }
  let [privateCount, bundleCount] = [0, 0]
  for (const file of walkPublishedFiles(filter, () => privateCount++)) {
    if (isBundle(uncompressedPath(file))) bundleCount++
    else
      for (const url of isServerScript(file) ? urlsOfScript(file) : urlsOfFile(file)) yield { url }
  }
  if (privateCount > 0) {
    const count = formatCount(privateCount, 'file or folder', 'files or folders')
    reading.onNote(`Not checked: ${count} that a site does not publish`)
  }
  if (bundleCount > 0) {
    reading.onNote(
      `Not checked: ${formatCount(bundleCount, 'file')} that a bundler named by a hash`,
    )
  }
}

function reasonForFile(file: string): LeftOutReason | undefined {
  if (isRuleFile(file)) return 'rule files and configs'
  return isServerScript(file) ? undefined : reasonForFileName(file, { isProject: false })
}

/** Such a file gets a new name in every build, and only that build's pages link to it. */
const isBundle = (file: string): boolean => /.[\dA-Z]/.test(BUNDLE_NAME.exec(file)?.[1] ?? '')

// A page of links to what is in a folder, for nginx's `autoindex` and Apache's `Options Indexes`.
// Paths, names and the page are byte strings.
import { isAllowedPath } from '../../files/find.ts'
import type { Files } from '../../files/types.ts'
import { bytesToText, textToBytes } from '../../url/bytes.ts'
import { isPhpFile, isServerFile } from './site-files.ts'

export const LISTING_TYPE = 'text/html; charset=utf-8'

export const escapeMarkup = (text: string): string =>
  text.replace(/[&<>"'`]/g, (mark) => `&#${mark.charCodeAt(0)};`)

/** Returns the names in a folder. Those of folders come first, and end in a slash. */
export function namesInFolder(files: Files, sitePath: string): string[] {
  const folder = bytesToText(sitePath).replace(/\/?$/, '/')
  const names = new Set<string>()
  for (const path of files.list?.() ?? []) {
    const isShown = path.startsWith(folder) && isAllowedPath(files, path)
    if (!isShown || isPhpFile(path) || isServerFile(path)) continue
    names.add(path.slice(folder.length).replace(/\/.*/s, '/'))
  }
  const isFolder = (name: string): number => Number(name.endsWith('/'))
  return [...names]
    .sort()
    .sort((a, b) => isFolder(b) - isFolder(a))
    .map((name) => textToBytes(name))
}

export function listingPage(uri: string, names: string[]): string {
  const links = ['../', ...names].map((name) => {
    const href = bytesToText(name).replace(/[^/]+/, encodeURIComponent)
    return `<li><a href="${href}">${escapeMarkup(name)}</a></li>\n`
  })
  const title = `Index of ${escapeMarkup(uri)}`
  return `<!doctype html>\n<title>${title}</title>\n<h1>${title}</h1>\n<ul>\n${links.join('')}</ul>\n`
}

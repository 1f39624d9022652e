// `autoindex`: a page of links to what is in a folder.
import { isAllowedPath } from '../../../files/find.ts'
import { bytesToText, textToBytes } from '../../../url/bytes.ts'
import { isPhpFile, isServerFile } from '../../web-server/site-files.ts'
import { bytesResponse } from '../response/status.ts'
import type { NginxScope } from '../scope.ts'
import { escapeMarkup } from '../variables/template.ts'

/** Returns undefined if the folder may not be listed, or if the source cannot list its files. */
export function listFolder(scope: NginxScope, sitePath: string): Response | undefined {
  const { files, block, c } = scope
  if (!block.settings.listsFolders || !files?.list || c.method === 'POST') return undefined
  const folder = bytesToText(sitePath).replace(/\/?$/, '/')
  const names = new Set<string>()
  for (const path of files.list()) {
    const isShown = path.startsWith(folder) && isAllowedPath(files, path)
    if (!isShown || isPhpFile(path) || isServerFile(path)) continue
    names.add(path.slice(folder.length).replace(/\/.*/s, '/'))
  }
  const isFolder = (name: string): number => Number(name.endsWith('/'))
  const links = ['../', ...[...names].sort().sort((a, b) => isFolder(b) - isFolder(a))].map(
    (name) => {
      const href = name.replace(/[^/]+/, encodeURIComponent)
      return `<li><a href="${href}">${escapeMarkup(textToBytes(name))}</a></li>\n`
    },
  )
  const title = `Index of ${escapeMarkup(scope.uri)}`
  const page = `<!doctype html>\n<title>${title}</title>\n<h1>${title}</h1>\n<ul>\n${links.join('')}</ul>\n`
  return bytesResponse(scope.errorStatus || 200, page, 'text/html; charset=utf-8')
}

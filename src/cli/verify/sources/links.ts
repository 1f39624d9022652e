// Finds the URLs for `--links`: the internal links in the site's own pages. It reads one page at a
// time, and walks the folder as it goes, so that it needs no list of the files.
import { urlPathOf } from '../../../files/file-paths.ts'
import { parseUrl } from '../../../url/url.ts'
import { walkPublishedFiles } from '../../site/publishing/walk.ts'
import { formatCount } from '../../terminal.ts'
import { HostCounts } from '../counts.ts'
import type { ListEntry, ListReading } from '../list-entry.ts'
import { INDEX_FILE, type SitePages } from '../site-pages.ts'
import { isHtmlFile, readLinks } from './html.ts'

export async function* readSiteLinks(
  pages: SitePages,
  reading: ListReading,
): AsyncGenerator<ListEntry> {
  const { requester } = pages
  let pageCount = 0
  for (const file of walkPublishedFiles(pages.publishing)) if (isHtmlFile(file)) pageCount++
  reading.onNote(`Read the links of ${formatCount(pageCount, 'page')}`)
  let readCount = 0
  const externalHosts = new HostCounts()
  let externalCount = 0
  let malformedPage: string | undefined
  for (const file of walkPublishedFiles(pages.publishing)) {
    if (!isHtmlFile(file)) continue
    reading.onProgress(readCount++ / pageCount)
    // A relative link depends on the page's address: `b` is `/b` on `/a`, but `/a/b` on `/a/`.
    const page = (await pages.findAddress(file)) ?? urlPathOf(file).replace(INDEX_FILE, '')
    const pageUrl = new URL(requester.origin + page)
    const { links, base } = readLinks(pages.diskPathOf(file))
    const baseUrl = parseUrl(base ?? '', pageUrl.href) ?? pageUrl
    const seen = new Set<string>()
    for (const link of links) {
      if (link.startsWith('#')) continue
      const url = parseUrl(link, baseUrl.href)
      if (!url) {
        reading.onUnreadable('malformed', { file, text: link })
        malformedPage ??= page
      }
      if (!url || !/^https?:$/.test(url.protocol)) continue
      url.hash = ''
      if (seen.has(url.href)) continue
      seen.add(url.href)
      if (requester.toRedirectUrl(url, pageUrl)) {
        yield { url: url.href, linkedFrom: page }
      } else {
        externalCount++
        externalHosts.add(url.host)
      }
    }
  }
  if (malformedPage) reading.onNote(`The first page with a malformed link is ${malformedPage}`)
  const [host] = externalHosts.mostFrequent(1)
  if (host) {
    reading.onNote(
      `Not checked: ${formatCount(externalCount, 'link')} to other hosts, most often ${host}. If that is this site, add --host ${host}`,
    )
  }
}

// Reads URLs from an XML sitemap. A sitemap index lists other sitemaps instead of pages. `verify`
// never downloads those, so this file also finds the copies that the user has saved beside the
// index.
import { dirname, join, resolve, sep } from 'node:path'
import { parser } from 'sax'
import { decodeLeniently } from '../../../url/percent-encoding.ts'
import { parseUrl } from '../../../url/url.ts'
import { fail } from '../../errors.ts'
import { isFile } from '../../paths.ts'
import { displayName } from './read-file.ts'

/** The content of one `<loc>` element. */
export interface SitemapLocation {
  url: string
  line: number
  /** Whether the URL is that of another sitemap, and not of a page. */
  isSitemap: boolean
}

/**
 * Yields the locations of a sitemap or an index as its text streams in. The file may hold several,
 * one after the other, and `onStrayText` gets each line of text outside them. Errors quote `path`.
 */
export async function* parseSitemap(
  chunks: AsyncIterable<string>,
  path: string,
  onStrayText: (text: string) => void,
): AsyncGenerator<SitemapLocation> {
  // The parser is lenient and skips errors, since many generators leave an `&` unescaped.
  const isStrict = false
  const xml = parser(isStrict, { lowercase: true })
  xml.onerror = () => {
    xml.resume()
  }
  // The parser ignores all that follows the first root element, so it gets a root around the file.
  xml.write('<whole-file>')
  let hasSitemap = false
  const openTags: string[] = []
  const locations: SitemapLocation[] = []
  let locText = ''

  const failAsCutOff = (): never =>
    fail(`${displayName(path)} is cut off inside <${openTags.at(-1)}>. Download it again`)

  xml.onopentag = ({ name }) => {
    const tag = name.replace(/^.*:/, '') // Without its namespace prefix.
    const isRoot = openTags.length === 0
    if (!isRoot && (tag === 'urlset' || tag === 'sitemapindex')) failAsCutOff()
    if (isRoot && tag !== 'urlset' && tag !== 'sitemapindex') {
      // A server may have added a script or a footer.
      if (hasSitemap) return
      fail(
        `${displayName(path)} is not a sitemap: it starts with <${name}> instead of <urlset> or <sitemapindex>`,
      )
    }
    hasSitemap = true
    openTags.push(tag)
    locText = ''
  }
  const appendText = (text: string): void => {
    if (openTags.at(-1) === 'loc') locText += text
    if (openTags.length > 0) return
    for (const line of text.split('\n')) if (line.trim()) onStrayText(line.trim())
  }
  xml.ontext = appendText
  xml.oncdata = appendText
  xml.onclosetag = () => {
    const tag = openTags.pop()
    // The `<loc>` of a page or a sitemap has two ancestors. A deeper one belongs to an image or
    // video.
    if (tag === 'loc' && openTags.length === 2) {
      const isSitemap = openTags[0] === 'sitemapindex'
      locations.push({ url: locText.trim(), line: xml.line + 1, isSitemap })
    }
  }

  for await (const chunk of chunks) {
    xml.write(chunk)
    yield* locations.splice(0)
  }
  if (openTags.length > 0) failAsCutOff()
  // This reports the text after the last tag.
  xml.close()
}

/**
 * Finds the local file for a sitemap that an index lists, or fails. For `https://a.test/maps/a.xml`
 * it tries `maps/a.xml` and then `a.xml` in the index's folder, each with and without `.gz`.
 *
 * Returns undefined if the file has been read already, or is the index itself. `visited` maps each
 * file that has been read to its URL, and this function adds to it.
 */
export function findChildSitemap(
  indexPath: string,
  url: string,
  visited: Map<string, string>,
): string | undefined {
  const indexFile = resolve(indexPath)
  const folder = resolve(dirname(indexPath))
  const { pathname = '', search = '' } = parseUrl(url, 'http://localhost') ?? {}
  const segments = decodeLeniently(pathname).split('/').slice(1)
  const candidates = segments.map((_, start) => join(folder, ...segments.slice(start)))
  if (candidates[0] === indexFile && !search) return undefined

  const found = candidates
    .flatMap((path) => [path + search, path, `${path}.gz`, path.replace(/\.gz$/, '')])
    // `/de/a.xml` and `/en/a.xml` are different sitemaps, so one file must not stand for both.
    .filter((path) => path !== indexFile && (visited.get(path) ?? url) === url)
    // A URL with an encoded `../` must not reach a file outside the folder.
    .find((path) => path.startsWith(folder + sep) && isFile(path))
  if (!found) {
    const suggestedPath = (candidates[0] ?? folder) + search
    fail(
      `${displayName(indexPath)} names the sitemap ${url}. Download it to ${displayName(suggestedPath)}`,
    )
  }
  if (visited.has(found)) return undefined
  visited.set(found, url)
  return found
}

// Reads the list for `--gone FILE`: the pages that were removed on purpose. It adds no URL to check,
// and only keeps the 404 of a URL from another source from counting as a fault.
import { canonicalPath } from '../../url/path.ts'
import { parseUrl } from '../../url/url.ts'
import { addToList } from './add-to-list.ts'
import { type OldUrl, type Outcome, pageOf } from './follow.ts'
import { readEntries } from './lists/index.ts'
import { displayName } from './lists/read-file.ts'
import { ReadingRecord } from './reading-record.ts'
import { hostWithoutWww } from './requesters.ts'
import { describeReading } from './result.ts'
import { isChosenByQuery, sourceOf } from './suggest/lost-url.ts'

export class GoneUrls {
  /** Says how the file was read. */
  readonly notes: string[] = []
  readonly #origin: string
  /** The listed URLs, by their page and query. */
  readonly #urlsByKey = new Map<string, URL[]>()
  /** The URLs that were listed with a final `*`, by their path and query without the star. */
  readonly #urlsByPrefix = new Map<string, URL[]>()
  readonly #prefixLengths = new Set<number>()

  /** `origin` stands in for the host of a URL that is only a path. */
  constructor(origin: string) {
    this.#origin = origin
  }

  async read(file: string): Promise<void> {
    const reading = new ReadingRecord(displayName(file), {})
    let count = 0
    let innerStar: string | undefined
    for await (const { url: text, expected } of readEntries(file, reading)) {
      const start = text.replace(/\*$/, '')
      const url = parseUrl(start.startsWith('/') ? this.#origin + start : start)
      if (start.includes('*')) innerStar ??= text
      if (!url) reading.onInvalid({ file, text })
      else if (expected) reading.onSkipped('with a new URL')
      else if (start !== text) this.#addPrefix(url)
      else addToList(this.#urlsByKey, pageOf(url) + url.search, url)
      if (!expected) count++
    }
    const summary = reading.finish(count)
    const notes = [...describeReading(summary), ...summary.notes]
    if (innerStar)
      notes.push(`Only a final * is a wildcard, so ${innerStar} needs a real * in the URL`)
    this.notes.push(...notes.map((note) => `--gone: ${note}`))
  }

  /** Changes the verdict to `gone` if the URL is listed and ends in a 404 or a 410. */
  excuse({ url, expected }: OldUrl, outcome: Outcome): Outcome {
    const status = outcome.hops.at(-1)?.status
    const isMissing = outcome.verdict === 'lost' && (status === 404 || status === 410)
    return isMissing && !expected && this.#has(url) ? { ...outcome, verdict: 'gone' } : outcome
  }

  #addPrefix(url: URL): void {
    const prefix = pathAndQueryOf(url)
    addToList(this.#urlsByPrefix, prefix, url)
    this.#prefixLengths.add(prefix.length)
    // `/sale/*` also stands for the folder's own page, however that is spelled.
    if (prefix.endsWith('/')) addToList(this.#urlsByKey, pageOf(url) + url.search, url)
  }

  #has(url: URL): boolean {
    // `/sale` stands for `/sale?ref=x` too, but `/index.php` does not stand for `/index.php?p=7`.
    const source = sourceOf(url)
    const searches = source && isChosenByQuery(source) ? [url.search] : [url.search, '']
    const isSameHost = (listed: URL): boolean =>
      [listed.origin, url.origin].includes(this.#origin) ||
      hostWithoutWww(listed) === hostWithoutWww(url)
    const text = pathAndQueryOf(url)
    return [
      ...searches.map((search) => this.#urlsByKey.get(pageOf(url) + search)),
      ...Array.from(this.#prefixLengths, (length) => this.#urlsByPrefix.get(text.slice(0, length))),
    ].some((listed) => listed?.some(isSameHost))
  }
}

const pathAndQueryOf = ({ pathname, search }: URL): string =>
  (canonicalPath(pathname) ?? pathname) + search

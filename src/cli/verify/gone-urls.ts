// Reads the list for `--gone FILE`: the pages that were removed on purpose. It adds no URL to check,
// and only keeps the 404 of a URL from another source from counting as a fault.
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

  /** `origin` stands in for the host of a URL that is only a path. */
  constructor(origin: string) {
    this.#origin = origin
  }

  async read(file: string): Promise<void> {
    const reading = new ReadingRecord(displayName(file), {})
    let count = 0
    for await (const { url: text, expected } of readEntries(file, reading)) {
      const url = parseUrl(text.startsWith('/') ? this.#origin + text : text)
      if (!url) reading.onInvalid({ file, text })
      else if (expected) reading.onSkipped('with a new URL')
      else addToList(this.#urlsByKey, pageOf(url) + url.search, url)
      if (!expected) count++
    }
    const summary = reading.finish(count)
    const notes = [...describeReading(summary), ...summary.notes]
    this.notes.push(...notes.map((note) => `--gone: ${note}`))
  }

  /** Changes the verdict to `gone` if the URL is listed and ends in a 404 or a 410. */
  excuse({ url, expected }: OldUrl, outcome: Outcome): Outcome {
    const status = outcome.hops.at(-1)?.status
    const isMissing = outcome.verdict === 'lost' && (status === 404 || status === 410)
    return isMissing && !expected && this.#has(url) ? { ...outcome, verdict: 'gone' } : outcome
  }

  #has(url: URL): boolean {
    // `/sale` stands for `/sale?ref=x` too, but `/index.php` does not stand for `/index.php?p=7`.
    const source = sourceOf(url)
    const searches = source && isChosenByQuery(source) ? [url.search] : [url.search, '']
    const isSameHost = (listed: URL): boolean =>
      [listed.origin, url.origin].includes(this.#origin) ||
      hostWithoutWww(listed) === hostWithoutWww(url)
    return searches.some((search) => this.#urlsByKey.get(pageOf(url) + search)?.some(isSameHost))
  }
}

// `preroute verify LIST` checks that a site's old URLs still lead to a page, for example after a
// migration. This file ties the stages together:
//
// 1. target.ts sets up what is tested: the site in this process, or a server given with `--origin`.
// 2. A `UrlSource` yields the old URLs. For LIST that is lists/, which reads a sitemap, an access
//    log, a table or a plain list. reading-record.ts notes how it was read and what was skipped.
// 3. follow.ts follows the redirects of each URL and gives a verdict, which tally.ts counts.
// 4. result.ts builds the result, and print.ts or html-report.ts shows it.
import { parseUrl } from '../../url/url.ts'
import { fail } from '../errors.ts'
import { type Flags, parseIntegerFlag } from '../options.ts'
import { displayPath, isFile, writeText } from '../paths.ts'
import { createProgress } from '../progress.ts'
import { printJson, printNote } from '../terminal.ts'
import { followRedirects, type OldUrl } from './follow.ts'
import { renderReport } from './html-report.ts'
import type { ListEntry, ListReading } from './list-entry.ts'
import { readEntries } from './lists/index.ts'
import { displayName } from './lists/read-file.ts'
import { printResult } from './print.ts'
import { ReadingRecord } from './reading-record.ts'
import { buildResult, formatNumber, type Result } from './result.ts'
import { Tally } from './tally.ts'
import { openServerTarget, openSiteTarget, type Target } from './target.ts'

/** Where the old URLs come from. */
export interface UrlSource {
  /** How the result and messages name the source. */
  name: string
  /** The file that is read, if there is one. The site must not load it as a list of redirects. */
  file?: string
  /** Yields the old URLs, and reports its format and the lines that it skips to `reading`. */
  read(reading: ListReading, target: Target): AsyncGenerator<ListEntry>
}

/** The exit status if nothing is known to be wrong, but not one URL could be judged. */
const NOTHING_JUDGED_STATUS = 3

/** Runs the command. Returns the exit status, which is 1 if any URL has a fault. */
export async function runVerify(flags: Flags, list: string, path?: string): Promise<number> {
  const source = openList(list)
  if (flags.html && isFile(flags.html) && !/\.html?$/i.test(flags.html)) {
    fail(`--html ${flags.html} would overwrite that file. Give a name that ends in .html`)
  }
  const maxHops = parseIntegerFlag(flags, 'max-hops', { fallback: 2, min: 0, max: 20 })
  const target = flags.origin
    ? openServerTarget(flags.origin, flags, path)
    : await openSiteTarget(flags, source.file, path)
  const result = await verifySource(source, target, flags, maxHops)
  if (flags.json) printJson(result)
  else printResult(result)
  if (flags.html) {
    writeText(flags.html, renderReport(result))
    printNote(`Wrote ${displayPath(flags.html)}`)
  }
  if (result.misses.length > 0) return 1
  return result.unjudged === result.total ? NOTHING_JUDGED_STATUS : 0
}

function openList(list: string): UrlSource {
  if (/^https?:\/\//.test(list)) fail(`LIST must be a local file. Download ${list} first`)
  return { name: displayName(list), file: list, read: (reading) => readEntries(list, reading) }
}

async function verifySource(
  source: UrlSource,
  target: Target,
  flags: Flags,
  maxHops: number,
): Promise<Result> {
  const { requester } = target
  const tally = new Tally()
  const progress = createProgress()
  const reading = new ReadingRecord(source.name, flags)
  const entries = source.read(reading, target)
  const describeProgress = (): string =>
    `${formatNumber(tally.total)} checked, ${formatNumber(tally.faultCount)} wrong`

  // All workers pull from the same generator, so each entry is checked once.
  async function runWorker(): Promise<void> {
    for await (const entry of entries) {
      const oldUrl = parseEntry(entry, requester.origin)
      if (!oldUrl) {
        // The entry may be quoted in a message, so a password in it is hidden.
        reading.onUnreadable('malformed', {
          file: source.name,
          text: entry.url.replace(/^([^/]*\/\/).*@/, '$1…@'),
        })
        continue
      }
      await tally.add(oldUrl, entry.visits ?? 1, () => followRedirects(requester, oldUrl, maxHops))
      progress.show(reading.fractionRead, describeProgress)
    }
  }
  const workers = Array.from({ length: requester.concurrency }, runWorker)
  await Promise.all(workers).finally(progress.clear)

  const summary = reading.finish(tally.total)
  if (flags.origin) failIfServerIsDown(tally, requester.origin)
  return buildResult(tally, target, summary)
}

/**
 * Resolves a list entry to absolute URLs. Returns undefined if it is malformed or has credentials.
 */
function parseEntry(entry: ListEntry, origin: string): OldUrl | undefined {
  // A path is appended as text, because resolving `//a/b` against the origin would make `a` the
  // host.
  const url = parseUrl(entry.url.startsWith('/') ? origin + entry.url : entry.url)
  if (!url || url.username || url.password) return undefined
  const expected = entry.expected === undefined ? undefined : parseUrl(entry.expected, url.href)
  if (entry.expected && !expected) return undefined
  const { goneStatus, isExpectedFromCrawl } = entry
  return { url, expected, goneStatus, isExpectedFromCrawl }
}

/** If no request got any response, that is an error of the command and not a finding about URLs. */
function failIfServerIsDown(tally: Tally, origin: string): void {
  if (tally.counts.get('failing') !== tally.total) return
  const misses = tally.sortedMisses()
  if (misses.every(({ hops }) => !hops[0]?.status)) {
    fail(`${origin} does not respond: ${misses[0]?.note}`)
  }
}

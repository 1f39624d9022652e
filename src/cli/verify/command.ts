// `preroute verify` checks that a site's old URLs still lead to a page, for example after a
// migration. This file ties the stages together:
//
// 1. target.ts sets up what is tested: the site in this process, or a server given with `--origin`.
// 2. sources/ yields the old URLs: from git, from the site's links, or from a LIST, which lists/
//    reads. reading-record.ts notes how they were read and what was skipped.
// 3. follow.ts follows the redirects of each URL and gives a verdict, which tally.ts counts.
//    gone-urls.ts excuses the pages that were removed on purpose.
// 4. suggest/ finds the page that each lost URL became, and writes the file for `--suggest`.
// 5. result.ts builds the result, and print.ts or html-report.ts shows it.
import { parseUrl } from '../../url/url.ts'
import { fail } from '../errors.ts'
import { type Flags, parseIntegerFlag } from '../options.ts'
import { displayPath, isFile, writeText } from '../paths.ts'
import { createProgress } from '../progress.ts'
import { printJson, printNote } from '../terminal.ts'
import { sortArguments } from './arguments.ts'
import { followRedirects, type OldUrl, type Outcome } from './follow.ts'
import { GoneUrls } from './gone-urls.ts'
import { renderReport } from './html-report.ts'
import type { ListEntry } from './list-entry.ts'
import { printResult } from './print.ts'
import { withReadableUrls } from './readable-urls.ts'
import { joinSummaries, ReadingRecord } from './reading-record.ts'
import { buildResult, formatNumber, type ReadingSummary, type Result } from './result.ts'
import { requirePages } from './site-pages.ts'
import { openList, openSourceFlag, type UrlSource } from './sources/index.ts'
import { type LostUrl, suggestRedirects } from './suggest/index.ts'
import { checkSuggestionFile, writeSuggestions } from './suggest/write-file.ts'
import { Tally } from './tally.ts'
import { openServerTarget, openSiteTarget, type Target } from './target.ts'

/** The exit status if nothing is known to be wrong, but not one URL could be judged. */
const NOTHING_JUDGED_STATUS = 3

/** Runs the command. Returns the exit status, which is 1 if any URL has a fault. */
export async function runVerify(flags: Flags, ...args: string[]): Promise<number> {
  const flagSource = openSourceFlag(flags)
  const { lists, path } = sortArguments(flags, args)
  const sources = flagSource ? [flagSource] : lists.map(openList)
  if (flags.suggest) checkSuggestionFile(flags.suggest, flags.html)
  if (flags.html && isFile(flags.html) && !/\.html?$/i.test(flags.html)) {
    fail(`--html ${flags.html} would overwrite that file. Give a name that ends in .html`)
  }
  const maxHops = parseIntegerFlag(flags, 'max-hops', { fallback: 2, min: 0, max: 20 })
  const target = flags.origin
    ? await openServerTarget(flags.origin, flags, lists, path)
    : await openSiteTarget(flags, lists, path)
  const suggest = flags.suggest && {
    file: flags.suggest,
    pages: requirePages(target.pages, '--suggest'),
  }
  const { result, lostUrls } = await verifySources(sources, target, flags, maxHops)
  if (flags.json) printJson(result)
  else printResult(withReadableUrls(result), flags)
  if (flags.html) {
    writeText(flags.html, renderReport(withReadableUrls(result)))
    printNote(`Wrote ${displayPath(flags.html)}`)
  }
  if (suggest) {
    for (const line of await writeSuggestions(suggest.file, lostUrls, suggest.pages))
      printNote(line)
  }
  if (result.misses.length > 0) return 1
  return result.unjudged === result.total ? NOTHING_JUDGED_STATUS : 0
}

async function verifySources(
  sources: UrlSource[],
  target: Target,
  flags: Flags,
  maxHops: number,
): Promise<{ result: Result; lostUrls: LostUrl[] }> {
  const { requester, pages } = target
  const tally = new Tally()
  const gone = new GoneUrls(requester.origin)
  if (flags.gone) await gone.read(flags.gone)
  const judge = async (oldUrl: OldUrl): Promise<Outcome> =>
    gone.excuse(oldUrl, await followRedirects(requester, oldUrl, maxHops))
  const summaries: ReadingSummary[] = []
  for (const source of sources)
    summaries.push(await tallySource(source, { target, flags, tally, judge }))

  const summary = joinSummaries(summaries)
  if (flags.origin) failIfServerIsDown(tally, requester.origin)
  const notes = [...summary.notes, ...gone.notes]
  const lostUrls = pages
    ? await suggestRedirects(tally.sortedMisses(), pages, (note) => notes.push(note))
    : []
  const unit = flags.links ? 'link' : summary.unit
  return { result: buildResult(tally, target, { ...summary, unit, notes }), lostUrls }
}

/** What all sources of one run share. */
interface Run {
  target: Target
  flags: Flags
  tally: Tally
  judge(oldUrl: OldUrl): Promise<Outcome>
}

/** Checks the URLs of one source. Each source has its own record, so a good list hides no bad one. */
async function tallySource(
  source: UrlSource,
  { target, flags, tally, judge }: Run,
): Promise<ReadingSummary> {
  const { requester } = target
  const earlierCount = tally.total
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
      await tally.add(oldUrl, entry, () => judge(oldUrl))
      progress.show(reading.fractionRead, describeProgress)
    }
  }
  const workers = Array.from({ length: requester.concurrency }, runWorker)
  await Promise.all(workers).finally(progress.clear)
  return reading.finish(tally.total - earlierCount)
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

// This folder reads the old URLs from the file that is given as LIST. The format is detected from
// the first lines, whatever the file is called. Start at `readEntries`, which chooses the reader:
//
//   sitemap.ts     An XML sitemap, or an index of sitemaps
//   logs/          An access log
//   table.ts       A CSV or TSV table, and through workbook.ts each sheet of an Excel file
//   json-list.ts   A JSON array of URLs
//   plain-list.ts  One URL on each line
//
// read-file.ts streams the file, and encoding.ts turns its bytes into text.
import { isAddress } from '../../../formats/csv/address.ts'
import { startsLikeWorkbook } from '../../workbook/index.ts'
import { type ListEntry, type ListReading, withScheme } from '../list-entry.ts'
import { decodeText } from './encoding.ts'
import { looksLikeJsonList, readJsonList } from './json-list.ts'
import { detectLog, readAccessLog } from './logs/index.ts'
import { readPlainList } from './plain-list.ts'
import {
  checkLineLength,
  collectText,
  displayName,
  peek,
  peekLines,
  readBytes,
} from './read-file.ts'
import { findChildSitemap, parseSitemap } from './sitemap.ts'
import { looksLikeTable, readTableList } from './table.ts'
import { reportTable } from './table-list.ts'
import { readWorkbookEntries } from './workbook.ts'

/** A table is read whole. This is just over the CSV reader's limit, so that its error is shown. */
const MAX_TABLE_LENGTH = 33 * 1024 * 1024

/**
 * Yields the entries of the list at `path`. It calls itself for each sitemap in a sitemap index,
 * and `visitedSitemaps` then maps each file that has been read to its URL in the index.
 */
export async function* readEntries(
  path: string,
  reading: ListReading,
  visitedSitemaps: Map<string, string> = new Map(),
): AsyncGenerator<ListEntry> {
  const file = displayName(path)
  const { head, bytes } = await peek(readBytes(path, (fraction) => reading.onProgress(fraction)))
  if (startsLikeWorkbook(head)) {
    yield* withProgress(await readWorkbookEntries(bytes, file, reading), reading)
    return
  }

  const { sample, chunks } = await peekLines(decodeText(head, bytes, file, reading))
  const lines = sample.filter((line) => !line.startsWith('#'))
  if (lines[0]?.startsWith('<') && !/^<\d/.test(lines[0])) {
    // A line that starts like `<190>` is not XML, but comes from syslog.
    yield* readSitemap(path, chunks, reading, visitedSitemaps)
    return
  }

  if (looksLikeJsonList(lines)) {
    yield* readJsonList(await collectText(chunks, MAX_TABLE_LENGTH), file, reading)
    return
  }

  const log = detectLog(sample, reading.flags)
  if (log) {
    yield* readAccessLog(log, chunks, file, reading)
  } else if (reading.flags.columns || looksLikeTable(lines)) {
    const table = readTableList(await collectText(chunks, MAX_TABLE_LENGTH), file, reading.flags)
    reportTable(table, file, reading)
    yield* withProgress(table.entries, reading)
  } else {
    yield* readPlainList(chunks, file, reading)
  }
}

async function* readSitemap(
  path: string,
  chunks: AsyncIterable<string>,
  reading: ListReading,
  visitedSitemaps: Map<string, string>,
): AsyncGenerator<ListEntry> {
  const file = displayName(path)
  const isOutermost = visitedSitemaps.size === 0
  const onStrayText = (text: string): void =>
    reading.onUnreadable('outside the sitemap', { file, text })
  for await (const { url, line, isSitemap } of parseSitemap(chunks, path, onStrayText)) {
    checkLineLength(url, file, line)
    if (isSitemap) {
      const childPath = findChildSitemap(path, url, visitedSitemaps)
      if (childPath) yield* readEntries(childPath, reading, visitedSitemaps)
    } else if (isAddress(url)) {
      yield { url: withScheme(url) }
    } else {
      reading.onInvalid({ file, line, text: url })
    }
  }
  const format = visitedSitemaps.size > 0 ? 'sitemap index' : 'sitemap'
  if (isOutermost) reading.onFormat({ format, columns: {} })
}

/** Yields entries that were read all at once, and reports how many of them have been taken. */
function* withProgress(entries: ListEntry[], reading: ListReading): Generator<ListEntry> {
  for (const [index, entry] of entries.entries()) {
    reading.onProgress(index / entries.length)
    yield entry
  }
}

// This folder reads old URLs from an access log. A log is recognised by its structure, and not by
// the program that wrote it. Start at `detectLog`, which chooses one of these parsers:
//
//   columns.ts  A header names the columns, as in the logs of CloudFront and IIS
//   lines.ts    Each line stands alone: JSON, `key=value` pairs, or text, which text.ts parses
//
// Where fields have names, named-fields.ts knows which of them make up the request.
import { fail } from '../../../errors.ts'
import type { Flags } from '../../../options.ts'
import type { ListEntry, ListReading } from '../../list-entry.ts'
import { isBlankOrComment, splitLines } from '../read-file.ts'
import { createW3cParser, detectCsvLog, isFieldsLine } from './columns.ts'
import { splitJsonRecords } from './json-records.ts'
import { createLineParser } from './lines.ts'
import { FIELD_NAMES } from './named-fields.ts'
import { type LogParser, PATH_OR_URL } from './request.ts'

interface Log {
  parser: LogParser
  /** Splits the file into what the parser reads, which is usually lines. */
  split: typeof splitLines
  isJson?: boolean
}

/** Matches the start of an array of objects, or of an object that goes on in the next line. */
const MULTILINE_JSON = /^(?:\[\s*\{|\{\n)/

/** Matches a line in which some cell starts like a path or a URL. */
const ADDRESS_CELL = /(?:^|[,;\t])"?(?:\/|https?:\/\/)/

/** Returns how to read the file, if its first lines are those of a log. */
export function detectLog(sample: string[], { columns }: Flags): Log | undefined {
  if (sample.some(isFieldsLine)) return { parser: createW3cParser(), split: splitLines }
  const lines = sample.filter((line) => !isBlankOrComment(line))
  const parser = createLineParser(lines)
  if (MULTILINE_JSON.test(lines.slice(0, 2).join('\n'))) {
    return { parser, split: splitJsonRecords, isJson: true }
  }
  if (/^\{\s*"/.test(lines[0] ?? '')) return { parser, split: splitLines, isJson: true }

  const csvParser = detectCsvLog(lines)
  // With `--columns`, the user has chosen how to read a table that has a header.
  if (csvParser) return columns ? undefined : { parser: csvParser, split: splitLines }

  // A log may be full of other output, but a table that mentions one request is still a table.
  const otherLines = lines.filter((line) => typeof parser.parse(line) !== 'object')
  const requestCount = lines.length - otherLines.length
  const tableRowCount = otherLines.filter((line) => ADDRESS_CELL.test(line)).length
  return requestCount > 0 && requestCount >= tableRowCount
    ? { parser, split: splitLines }
    : undefined
}

/** Yields an entry for each GET or HEAD request. Those that failed at the time need `--all`. */
export async function* readAccessLog(
  { parser, split, isJson }: Log,
  chunks: AsyncIterable<string>,
  file: string,
  reading: ListReading,
): AsyncGenerator<ListEntry> {
  reading.onAccessLog()
  for await (const lines of split(chunks, file)) {
    for (const { text, line } of lines) {
      if (isBlankOrComment(text) && !isFieldsLine(text)) continue
      const request = parser.parse(text)
      if (request === 'header') continue
      if (request === 'message') {
        reading.onSkipped('with another message')
      } else if (request?.method && request.method !== 'GET' && request.method !== 'HEAD') {
        reading.onSkipped('not GET or HEAD')
      } else if (!request || !PATH_OR_URL.test(request.target)) {
        // Any client can put garbage into a log, so a few such lines are no error.
        reading.onUnreadable('with no request', { file, line, text })
      } else if ((request.status ?? 0) >= 400 && !reading.flags.all) {
        reading.onSkipped('failed at the time (--all takes them)')
      } else {
        const { host, target } = request
        yield { url: host && target.startsWith('/') ? `https://${host}${target}` : target }
      }
    }
  }

  const formats = parser.formats()
  if (isJson && formats.length === 0) {
    fail(
      `${file} is JSON, but none of its objects has a path or URL under one of these keys: ${FIELD_NAMES.url.join(', ')}. Rename the key, or save the URLs one on each line`,
    )
  }
  for (const format of formats) reading.onFormat(format)
}

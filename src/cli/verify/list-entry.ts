// What all sources of old URLs have in common: the entries that they yield, and the callbacks
// through which they report everything else.
import { bareHostOf } from '../../formats/csv/address.ts'
import type { Flags } from '../options.ts'

/** One old URL, as the list gives it. */
export interface ListEntry {
  /** A path or an absolute URL. */
  url: string
  /** The path or URL at which its redirects should end, if the list says so. */
  expected?: string
  /** Whether `expected` is only where a crawler was once sent. That page may have moved since. */
  isExpectedFromCrawl?: boolean
  /** 404 or 410, if the list says that the page was removed on purpose. */
  goneStatus?: number
  /** How often the URL was visited, if the list has a column for that. Default: 1. */
  visits?: number
  /** The path of the page that has this URL as a link, for `--links`. */
  linkedFrom?: string
}

/** What a column of a table, or a field of a log, was used for. */
export type ColumnRole = 'url' | 'expected' | 'visits' | 'query' | 'host' | 'method' | 'status'

/** How a list, or a part of it, was understood. `--json` prints these fields. */
export interface ListFormat {
  /** A noun that can follow "as a", such as "sitemap". */
  format: string
  /** The name of the list, if several lists were given. */
  list?: string
  /** The name of the sheet, if the list is a workbook. */
  sheet?: string
  /** The header, key or position from which each value was taken. */
  columns: Partial<Record<ColumnRole, string>>
}

/** The flags and callbacks for reading one list. */
export interface ListReading {
  flags: Flags
  /** Reports the fraction of the file that has been read, from 0 to 1. */
  onProgress(fraction: number): void
  /** Reports how the list was understood. The reader of every list format calls this at least once. */
  onFormat(format: ListFormat): void
  /** Reports lines that are left out on purpose. The reason follows a count: "3 not GET or HEAD". */
  onSkipped(reason: string, count?: number): void
  /** Reports a line that is left out because it was not understood. Too many fail the command. */
  onUnreadable(reason: string, line: ListLine): void
  /** Reports text that has to be a URL and is not. Even one such line fails the command. */
  onInvalid(line: ListLine): void
  /** Adds a note to the result. */
  onNote(note: string): void
  /** Reports that the list is an access log, so that the result counts visits instead of URLs. */
  onAccessLog(): void
}

/** A line that a message may quote. */
export interface ListLine {
  /** The file's name, as it is shown to the user. */
  file: string
  line?: number
  text: string
}

/** Turns `example.com/a` into `https://example.com/a`. A path or a full URL is left as it is. */
export const withScheme = (address: string): string =>
  bareHostOf(address) ? `https://${address}` : address

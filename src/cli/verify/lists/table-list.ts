// What the readers of tables return. A table is read whole before anything is reported, because the
// table may turn out to be of another kind, or to be a workbook's sheet that is not about URLs.
import type { Line } from '../../../formats/reading/line-reader.ts'
import type { ListEntry, ListFormat, ListReading } from '../list-entry.ts'

export interface TableList extends ListFormat {
  entries: ListEntry[]
  /** A reason for each row that is left out on purpose. */
  skipped: string[]
  /** The rows in which no URL was found. */
  unreadable: Line[]
  /** The rows that are malformed, which fail the command. */
  invalid: Line[]
  notes: string[]
}

export const ABOVE_FIRST_URL = 'above the first URL'

/** Any further lines above the first URL are more likely data that was not understood. */
export const MAX_TITLE_LINES = 5

export const createTableList = (format: string): TableList => ({
  format,
  columns: {},
  entries: [],
  skipped: [],
  unreadable: [],
  invalid: [],
  notes: [],
})

/** Counts the rows above a table's data, apart from its header. */
export function addTitleRows(table: TableList, rows: Line[]): void {
  for (const [index, row] of rows.entries()) {
    if (index < MAX_TITLE_LINES) table.skipped.push(ABOVE_FIRST_URL)
    else table.unreadable.push(row)
  }
}

/** Names a column by its header, or else by its number. */
export const nameColumn = (header: string[], index: number): string =>
  header[index]?.slice(0, 60) || `column ${index + 1}`

/** Reports everything about a table but its entries. */
export function reportTable(table: TableList, file: string, reading: ListReading): void {
  const { format, sheet, columns } = table
  reading.onFormat({ format, sheet, columns })
  for (const { line, text } of table.invalid) reading.onInvalid({ file, line, text })
  for (const { line, text } of table.unreadable) {
    reading.onUnreadable('with no URL', { file, line, text })
  }
  for (const reason of table.skipped) reading.onSkipped(reason)
  for (const note of table.notes) reading.onNote(note)
}

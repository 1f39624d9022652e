// Reads old URLs from an Excel workbook. Each sheet is read as a table of its own.
import { CommandError, fail } from '../../errors.ts'
import type { Flags } from '../../options.ts'
import { mentionsAddress, readWorkbook, withSheet } from '../../workbook/index.ts'
import type { ListEntry, ListReading } from '../list-entry.ts'
import { collectBytes } from './read-file.ts'
import { readTableList } from './table.ts'
import { reportTable, type TableList } from './table-list.ts'

const MAX_WORKBOOK_BYTES = 256 * 1024 * 1024

/** Returns the entries of all sheets, and notes which sheets had any. Errors quote `file`. */
export async function readWorkbookEntries(
  bytes: AsyncIterable<Uint8Array>,
  file: string,
  reading: ListReading,
): Promise<ListEntry[]> {
  const workbook = await collectBytes(bytes, MAX_WORKBOOK_BYTES + 1)
  if (workbook.length > MAX_WORKBOOK_BYTES) fail(`Cannot read ${file}: it is over 256 MiB`)

  const sheets = (await readWorkbook(workbook, file)).map(({ name, csv }) => ({
    name,
    table: readSheet(csv, withSheet(file, name), reading.flags),
  }))
  const hasReadableSheet = sheets.some(({ table }) => table && isMostlyReadable(table))
  return sheets.flatMap(({ name, table }) => {
    const quotedName = JSON.stringify(name)
    if (!table || table.entries.length + table.invalid.length === 0) {
      reading.onNote(`The sheet ${quotedName} has no URLs`)
      return []
    }
    // Search Console's workbook also has a sheet of search terms, of which a few look like URLs.
    if (hasReadableSheet && !isMostlyReadable(table)) {
      reading.onNote(`The sheet ${quotedName} is left out, because most of its rows have no URL`)
      reading.onSkipped('in such a sheet', table.entries.length + table.unreadable.length)
      return []
    }
    reportTable({ ...table, sheet: name }, withSheet(file, name), reading)
    reading.onNote(`Read the sheet ${quotedName}`)
    return table.entries
  })
}

function readSheet(csv: string, file: string, flags: Flags): TableList | undefined {
  try {
    return readTableList(csv, file, flags)
  } catch (error) {
    // A sheet of notes has no columns of URLs, and that is no mistake.
    if (error instanceof CommandError && !mentionsAddress(csv)) return undefined
    throw error
  }
}

const isMostlyReadable = ({ entries, invalid, unreadable }: TableList): boolean =>
  entries.length + invalid.length >= Math.max(unreadable.length, 1)

// Reads a table of old and expected URLs, with the same reader as `redirectsCsv()`.
import { isAddress } from '../../../formats/csv/address.ts'
import { parseFlagCell, parseStatusCell } from '../../../formats/csv/cell-values.ts'
import { normalizeName } from '../../../formats/csv/column-names.ts'
import type { CsvColumns } from '../../../formats/csv/header.ts'
import { type ListRow, readList } from '../../../formats/csv/list.ts'
import type { Line } from '../../../formats/reading/line-reader.ts'
import { withScheme } from '../list-entry.ts'
import { addTitleRows, createTableList, nameColumn, type TableList } from './table-list.ts'

// A crawler names its columns like "Address" and "Redirect URL", where a person writes old and new.
const CRAWLED_SOURCE = /^(?:page |crawled )?(?:url|uri|address|page)$/
const CRAWLED_TARGET = /^(?:final )?(?:redirect|final|location)/

export function readRedirectMap(text: string, columns: CsvColumns): TableList {
  const table = createTableList('table of old and new URLs')
  const onInvalid = (line: Line): void => void table.invalid.push(line)
  const { schema, header, titleRows, noteCount } = readList(
    text,
    { columns, onInvalid, doubtsNumbers: true },
    (row, style) => {
      const url = parseAddress(row.source, style.hasBareSources)
      // An empty target stays `''`, while a target that cannot be read becomes undefined.
      const expected = row.target && parseAddress(row.target, style.hasBareTargets)
      if (!url || expected === undefined) onInvalid(row)
      else if (url.endsWith('/*')) table.skipped.push('with a wildcard')
      else if (isSwitchedOff(row)) table.skipped.push('switched off')
      else if (expected) table.entries.push({ url, expected })
      else table.entries.push({ url, goneStatus: goneStatusOf(row) })
    },
  )
  addTitleRows(table, titleRows)
  for (let index = 0; index < noteCount; index++) table.skipped.push('with only a note')

  const url = nameColumn(header, schema.source)
  const expected = nameColumn(header, schema.target)
  table.columns = { url, expected }
  if (schema.status !== undefined) table.columns.status = nameColumn(header, schema.status)

  if (CRAWLED_SOURCE.test(normalizeName(url)) && CRAWLED_TARGET.test(normalizeName(expected))) {
    table.format = "crawler's export"
    for (const entry of table.entries) entry.isExpectedFromCrawl = true
  }
  return table
}

/** Reads a cell as a path or URL. In a column that omits leading slashes, `about` means `/about`. */
function parseAddress(cell: string, mayOmitSlash: boolean): string | undefined {
  if (isAddress(cell)) return withScheme(cell)
  return mayOmitSlash ? `/${cell}` : undefined
}

const isSwitchedOff = ({ flags }: ListRow): boolean =>
  flags.some(([flag, cell]) => flag === 'isEnabled' && parseFlagCell(cell) === false)

function goneStatusOf(row: ListRow): number | undefined {
  const status = parseStatusCell(row.status)
  return status === 404 || status === 410 ? status : undefined
}

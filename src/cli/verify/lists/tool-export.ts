// Reads the export of a crawler or an analytics tool: one column of URLs, and perhaps one of visits.
// Headers come in every language, so a column that has no known name is recognised by its cells.
import { isAddress } from '../../../formats/csv/address.ts'
import { mostPass, sampleColumn } from '../../../formats/csv/address-columns.ts'
import { findSourceColumns, normalizeName } from '../../../formats/csv/column-names.ts'
import { findColumnsByName } from '../../../formats/csv/header.ts'
import { type Row, readTable } from '../../../formats/csv/table.ts'
import { fail } from '../../errors.ts'
import { withScheme } from '../list-entry.ts'
import { isKnownStatus } from './logs/request.ts'
import { addTitleRows, createTableList, nameColumn, type TableList } from './table-list.ts'

const VISITS_HEADER = /\b(?:clicks|hits|visits|views|pageviews|sessions|requests)\b/i

/** Matches the word for clicks in many languages, for a table whose columns have been reordered. */
const CLICKS_HEADER = /cli[cq]|kli[ck]|кли[кц]|клік|点击|點擊|クリック|클릭/i

/** Matches the headers of numbers that are certainly not visits. */
const OTHER_NUMBER_HEADER =
  /\b(?:position|rank|status|code|id|size|bytes|length|depth|level|time|date|year|priority|words?)\b/

const REFERRER_HEADER = /\brefer/i

/** Matches a separator before exactly three digits, as in `9,000` or `9.000`, but not `1.234e3`. */
const THOUSANDS_SEPARATOR = /[.,'’\s](?=\d{3}(?!\d|e))/gi

/** `columnFlag` is the header or number given with `--columns`, if any. Errors quote `file`. */
export function readExport(text: string, file: string, columnFlag?: string | number): TableList {
  const table = createTableList('table of URLs')
  const { header, titleRows, rows } = splitHeader(readTable(text, scoreDelimiter))
  addTitleRows(table, titleRows)

  const urlCounts = countUrlsByColumn(rows)
  const column = columnFlag
    ? (findColumnsByName(columnFlag, header)[0] ?? -1)
    : chooseUrlColumn(header, urlCounts)
  if (columnFlag && !urlCounts[column]) {
    fail(`${file}: there is no column ${JSON.stringify(columnFlag)} with paths or URLs`)
  }
  if (!columnFlag && urlCounts.filter(Boolean).length > 1) {
    table.notes.push(
      `Only column ${column + 1} was read. If another has the expected URLs, add --columns OLD,NEW`,
    )
  }
  table.columns.url = nameColumn(header, column)
  const visitsColumn = findVisitsColumn(header, rows, column)
  if (visitsColumn !== undefined) table.columns.visits = nameColumn(header, visitsColumn)

  for (const row of rows) {
    const cell = row.cells[column] ?? ''
    if (row.syntaxError) {
      table.invalid.push(row)
    } else if (!isAddress(cell)) {
      table.unreadable.push(row)
    } else {
      const visits = visitsColumn === undefined ? 1 : parseNumber(row.cells[visitsColumn])
      table.entries.push({ url: withScheme(cell), visits: Math.round(visits) || 0 })
    }
  }
  return table
}

/** Scores the rows that a delimiter gives. The best leaves the URLs whole and yields the most cells. */
const scoreDelimiter = (rows: Row[]): number =>
  rows.filter(hasAddress).reduce((sum, { cells }) => sum + cells.length, 0)

const hasAddress = ({ cells }: Row): boolean => cells.some(isAddress)

/** Separates the header and the titles from the data, which starts at the first row with a URL. */
function splitHeader(allRows: Row[]): { header: string[]; titleRows: Row[]; rows: Row[] } {
  const dataStart = allRows.findIndex(hasAddress)
  if (dataStart < 0) return { header: [], titleRows: [], rows: [] }
  const rowsAbove = allRows.slice(0, dataStart)
  // A title has only one cell, a row of units has an empty first cell, and a total has numbers.
  const isHeader = ({ cells }: Row): boolean =>
    Boolean(cells[0]) && cells.filter(Boolean).length > 1 && !cells.some(isCount)
  const header = rowsAbove.findLast(isHeader) ?? rowsAbove.at(-1)
  return {
    header: header?.cells ?? [],
    titleRows: rowsAbove.filter((row) => row !== header),
    rows: allRows.slice(dataStart),
  }
}

const countUrlsByColumn = (rows: Row[]): number[] =>
  (rows[0]?.cells ?? []).map(
    (_, index) => rows.filter(({ cells }) => isAddress(cells[index])).length,
  )

/** Prefers a header that suggests old URLs, and then the first column that is well filled. */
function chooseUrlColumn(header: string[], urlCounts: number[]): number {
  const withUrls = [...urlCounts.keys()].filter((index) => urlCounts[index])
  const notReferrers = withUrls.filter((index) => !REFERRER_HEADER.test(header[index] ?? ''))
  const candidates = notReferrers.length > 0 ? notReferrers : withUrls
  const most = Math.max(...candidates.map((index) => urlCounts[index] ?? 0))
  return (
    findSourceColumns(header).find((index) => candidates.includes(index)) ??
    candidates.find((index) => (urlCounts[index] ?? 0) * 2 >= most) ??
    0
  )
}

/**
 * Finds the visits by their header, or else takes the whole numbers that follow the URLs. That
 * is where Search Console has the clicks, and other tools the views, in whichever language.
 */
function findVisitsColumn(header: string[], rows: Row[], urlColumn: number): number | undefined {
  const named = header.findIndex((title) => VISITS_HEADER.test(title))
  if (named >= 0) return named
  const clicks = header.findIndex(
    (title, index) => CLICKS_HEADER.test(title) && mostPass(sampleColumn(rows, index), isCount),
  )
  if (clicks >= 0) return clicks
  const next = urlColumn + 1
  const name = normalizeName(header[next] ?? '')
  if (!name || OTHER_NUMBER_HEADER.test(name)) return undefined
  const cells = sampleColumn(rows, next)
  return mostPass(cells, isCount) && !cells.every(isKnownStatus) ? next : undefined
}

const isCount = (cell: string): boolean => /^\d/.test(cell) && Number.isInteger(parseNumber(cell))

/** Reads a number in any locale: `9,000`, `9.000` and `9 000` are all 9000. Other text gives NaN. */
const parseNumber = (cell = ''): number =>
  Number(cell.replace(THOUSANDS_SEPARATOR, '').replace(',', '.'))

// Reads a CSV file as a list of old and new addresses: it detects the columns, and skips titles and
// notes. It builds no rules, so `preroute verify` also uses it to read a list of expected redirects.

import { type OnInvalidLine, rejectRule } from '../reading/invalid-rule.ts'
import { type Line, readLines } from '../reading/line-reader.ts'
import { type RuleFile, rejectFile } from '../reading/rule-file.ts'
import { isAddress, isBarePath } from './address.ts'
import {
  type ColumnLayout,
  detectLayout,
  mostPass,
  rejectNumbersForTargets,
  sampleColumn,
} from './address-columns.ts'
import type { Flag } from './column-names.ts'
import { type CsvColumns, scoreDelimiter } from './header.ts'
import { findOptionalColumns } from './status-and-flags.ts'
import { CSV_FILE, openTable, parseRows, type Row } from './table.ts'

/** The cells of a row, by their meaning. A cell that the list does not have is an empty string. */
export interface ListRow extends Line {
  source: string
  target: string
  status: string
  flags: [flag: Flag, cell: string][]
}

/** The conventions that the list as a whole follows. */
export interface ListStyle {
  /** Whether the list is in Cloudflare's Bulk Redirects format. */
  isCloudflare: boolean
  /** Whether most sources lack a leading slash. If not, such a cell is a note, like "TBD". */
  hasBareSources: boolean
  /** Whether most targets lack a leading slash. */
  hasBareTargets: boolean
}

interface ReadListOptions {
  columns: CsvColumns
  onInvalid: OnInvalidLine
  /**
   * Refuses to guess at columns such as `id_old,id_new`. The command sets this, because it picks up
   * files that nobody has declared to be lists of redirects.
   */
  doubtsNumbers?: boolean
}

const MAX_ROW_LENGTH = 16_384
// An object with a quoted key, or an array. A title such as `[Draft] Redirects` is neither.
const JSON_START = /^\s*(?:\{\s*["}]|\[\s*["[\]{])/
// A name with an address as its value, as in `from: /old` or `to = "https://a.test/"`.
const KEY_AND_ADDRESS = /\w["']?\s*[:=]\s*["']?(?:\/(?!\/)|https?:\/\/)/

/** What was detected about a list. With it, any row can be read again by itself. */
export interface ListSchema {
  delimiter: string
  source: number
  target: number
  status: number | undefined
  flags: [flag: Flag, column: number][]
  style: ListStyle
}

/** What `readList` found besides the rows. */
interface ListSummary {
  /** The text in which the rows' lines were counted. */
  text: string
  schema: ListSchema
  /** The cells of the header, which are none if the list has no header. */
  header: string[]
  /** The rows above the data, apart from the header. */
  titleRows: Row[]
  /** How many rows among the data were only for people, such as notes and totals. */
  noteCount: number
}

/**
 * Calls `read` for each row of data. A row that is malformed, or that `read` rejects, goes to
 * `onInvalid`, or throws if there is none.
 */
export function readList(
  file: RuleFile,
  { columns, onInvalid, doubtsNumbers }: ReadListOptions,
  read: (row: ListRow, style: ListStyle) => void,
): ListSummary {
  const table = openTable(file, (preview) => scoreDelimiter(preview, columns))
  if (JSON_START.test(table.text)) rejectOtherFormat('it is JSON')
  const allRows = parseRows(table)
  const layout = detectLayout(allRows, columns)
  rejectRuleAsHeader(layout)
  if (doubtsNumbers && !columns.target) rejectNumbersForTargets(layout)
  const { rows, source, target } = layout
  const { status, flags, isCloudflare } = findOptionalColumns(layout, columns)
  const withTarget = rows.filter(({ cells }) => cells[target] && !repeatsHeader(cells, layout))
  const style: ListStyle = {
    isCloudflare,
    hasBareSources: mostPass(sampleColumn(withTarget, source), isBarePath),
    hasBareTargets: mostPass(sampleColumn(withTarget, target), isBarePath),
  }
  const schema = { delimiter: table.delimiter, source, target, status, flags, style }

  let noteCount = 0
  readLines(rows, { name: CSV_FILE, maxLength: MAX_ROW_LENGTH, onInvalid }, (row) => {
    if (row.syntaxError) rejectRule(row.syntaxError)
    if (isDecoration(row.cells, layout, style)) {
      noteCount++
      return
    }
    if (status !== target + 1) rejectSplitTarget(row.cells, layout)
    read(toListRow(row, schema), style)
  })
  const rowsAbove = rows[0] ? allRows.slice(0, allRows.indexOf(rows[0])) : []
  const titleRows = rowsAbove.filter((row) => row !== layout.header)
  return { text: table.text, schema, header: layout.header?.cells ?? [], titleRows, noteCount }
}

export function toListRow({ line, text, cells }: Row, schema: ListSchema): ListRow {
  return {
    line,
    text,
    source: cells[schema.source] ?? '',
    target: cells[schema.target] ?? '',
    status: schema.status === undefined ? '' : (cells[schema.status] ?? ''),
    flags: schema.flags.map(([flag, column]) => [flag, cells[column] ?? '']),
  }
}

/**
 * In a YAML or TOML file, `{ from: /a, to: /b }` splits into two cells that pass for a header. The
 * lines below would then pass for notes, and the file would load without any rule.
 */
function rejectRuleAsHeader({ header, rows, source, target }: ColumnLayout): void {
  const isKeyAndAddress = (column: number): boolean =>
    KEY_AND_ADDRESS.test(header?.cells[column] ?? '')
  if (![source, target].every(isKeyAndAddress)) return
  if (!rows.some(({ cells }) => isAddress(cells[source]))) {
    rejectOtherFormat(`line ${header?.line} has keys and values`)
  }
}

function rejectOtherFormat(reason: string): never {
  return rejectFile(
    CSV_FILE,
    `${reason}, and not a table. Pass CSV text with a column of old addresses and one of new ones. For Vercel's bulk redirects, use vercelJson`,
  )
}

/** Whether the row is only for people: a note, a total, a section title or a repeated header. */
function isDecoration(cells: string[], layout: ColumnLayout, style: ListStyle): boolean {
  if (repeatsHeader(cells, layout)) return true
  if (cells[layout.target]) return false
  const source = cells[layout.source]
  if (!source) return !cells.some(isAddress)

  // A row with no target is still data if it has a path, or a status that says the page is gone.
  const sourceIsPath = source.includes('/') || (style.hasBareSources && isBarePath(source))
  return !sourceIsPath && !cells.some((cell) => isAddress(cell) || cell === '404' || cell === '410')
}

function repeatsHeader(cells: string[], { header, source, target }: ColumnLayout): boolean {
  if (!header) return false
  return cells[source] === header.cells[source] && cells[target] === header.cells[target]
}

/**
 * Rejects a row such as `/a,/b,c` under the header `from,to`, whose target may be `/b,c` without
 * the quotes that it needs. An extra cell that has a space is taken for a note.
 */
function rejectSplitTarget(cells: string[], { header, target }: ColumnLayout): void {
  const targetIsLastColumn = header?.cells.length === target + 1
  const extraCell = cells[target + 1]
  if (targetIsLastColumn && extraCell && !/\s/.test(extraCell)) {
    rejectRule(
      `${JSON.stringify(extraCell)} is beyond the last column: put the target in quotes if this is part of it, or give the column a header`,
    )
  }
}

// Decides which column of a list holds the old addresses and which the new ones. It goes by the
// user's `columns` option, then by the header, then by the cells. If that leaves more than one
// reading it throws, since a wrong guess would send every redirect to the wrong place.

import { rejectFile } from '../reading/rule-file.ts'
import { isAddress, isBarePath } from './address.ts'
import { normalizeName } from './column-names.ts'
import {
  type Candidates,
  type CsvColumns,
  countAddresses,
  findCandidates,
  findHeader,
  isComment,
  SAMPLE_SIZE,
} from './header.ts'
import { CSV_FILE, type Row } from './table.ts'

export interface ColumnLayout {
  header: Row | undefined
  /** The rows below the header, without comments. */
  rows: Row[]
  /** The index of the column of old addresses. */
  source: number
  /** The index of the column of new addresses. */
  target: number
}

export function detectLayout(allRows: Row[], columns: CsvColumns): ColumnLayout {
  const headerIndex = findHeader(allRows, columns)
  const header = allRows[headerIndex]
  const rows = allRows.slice(headerIndex + 1).filter((row) => row.syntaxError || !isComment(row))
  if (!header) return detectByContent(rows, columns)

  const named = findCandidates(header, columns)
  const sources = preferAddresses(named.sources, rows)
  const targets = preferAddresses(named.targets, rows)
  return { header, rows, ...requireOneOfEach({ sources, targets }, header) }
}

/** Throws, and asks for the columns, if the targets seem to be numbers rather than paths. */
export function rejectNumbersForTargets(layout: ColumnLayout): void {
  if (!layout.header || !hasNumbersForTargets(layout)) return
  const cause = `column ${layout.target + 1} has only numbers, which may not be paths`
  rejectColumns(cause, layout.header)
}

/**
 * Recognises columns such as `id_old,id_new` or `Page,New users`, whose names only sound like those
 * of addresses. A number can be a path too, so a header such as "New URL" is believed.
 */
function hasNumbersForTargets({ header, rows, source, target }: ColumnLayout): boolean {
  const hasOnlyNumbers = (column: number): boolean => {
    const cells = sampleColumn(rows, column)
    return cells.length > 0 && cells.every((cell) => /^\d[\d.,]*%?$/.test(cell))
  }
  const name = normalizeName(header?.cells[target] ?? '')
  if (!hasOnlyNumbers(target) || /\b(?:url|uri|path|slug|link|address)\b/.test(name)) return false
  // Under a plain "to" or "new", a row such as `/missing,404` leads to the page `/404`.
  return hasOnlyNumbers(source) || !/^(?:redirect )?\S+$/.test(name)
}

/** Narrows candidates by their cells, since "Old title" may stand beside "Old URL". */
function preferAddresses(candidates: number[], rows: Row[]): number[] {
  for (const test of [isAddress, isBarePath]) {
    const passing = candidates.filter((column) => mostPass(sampleColumn(rows, column), test))
    if (passing.length > 0) return passing
  }
  return candidates
}

/** Finds the layout of a list that has no header, or a header whose names are not recognised. */
function detectByContent(allRows: Row[], { source, target }: CsvColumns): ColumnLayout {
  if (allRows.length === 0) return { header: undefined, rows: [], source: 0, target: 1 }
  const dataStart = allRows.findIndex((row) => row.syntaxError || countAddresses(row) > 0)
  const rows = allRows.slice(Math.max(dataStart, 0))
  const firstRow = rows[0] as Row
  // Directly above the data, a row with several cells is a header, and a row with one is a title.
  const rowAbove = allRows[dataStart - 1]
  const header = rowAbove && rowAbove.cells.filter(Boolean).length > 1 ? rowAbove : undefined

  if (typeof source === 'string' || typeof target === 'string') {
    const names = [source, target].filter((name) => typeof name === 'string')
    const quotedNames = names.map((name) => JSON.stringify(name)).join(' and ')
    rejectColumns(`no row has the header ${quotedNames}`, header ?? firstRow)
  }

  const addressColumns = firstRow.cells.flatMap((_, column) =>
    mostPass(sampleColumn(rows, column), isAddress) ? column : [],
  )
  // Unknown names may mean "new, old" as well as "old, new", so the usual order cannot be assumed.
  if (header && !source && !target && addressColumns.every((column) => header.cells[column])) {
    rejectColumns('their names are not the usual ones', header)
  }
  const candidates = assignRoles(addressColumns, source, target)
  return { header, rows, ...requireOneOfEach(candidates, firstRow) }
}

/**
 * Uses the column numbers that the user gave, and fills the other roles from the columns that hold
 * addresses. Of two such columns, the first is the source.
 */
function assignRoles(
  addressColumns: number[],
  sourceNumber: number | undefined,
  targetNumber: number | undefined,
): Candidates {
  const source = sourceNumber === undefined ? undefined : sourceNumber - 1
  const target = targetNumber === undefined ? undefined : targetNumber - 1
  const unassigned = addressColumns.filter((column) => column !== source && column !== target)
  if (source !== undefined) {
    return { sources: [source], targets: target === undefined ? unassigned : [target] }
  }
  if (target !== undefined) {
    return { sources: unassigned.length === 1 ? unassigned : [], targets: [target] }
  }
  if (unassigned.length !== 2) return { sources: [], targets: [] }
  return { sources: unassigned.slice(0, 1), targets: unassigned.slice(1) }
}

/** Throws unless there is exactly one source column and one other target column. */
function requireOneOfEach(
  { sources, targets }: Candidates,
  exampleRow: Row,
): Pick<ColumnLayout, 'source' | 'target'> {
  const [source] = sources
  const [target] = targets
  if (source === undefined || target === undefined) {
    rejectColumns('no header names them, and not exactly two hold paths or URLs', exampleRow)
  }
  rejectIfAmbiguous('source', sources, exampleRow)
  rejectIfAmbiguous('target', targets, exampleRow)
  if (source === target) {
    rejectColumns(`column ${source + 1} cannot be both source and target`, exampleRow)
  }
  return { source, target }
}

/** Throws if several columns could have the role. */
export function rejectIfAmbiguous(role: string, candidates: number[], exampleRow: Row): void {
  if (candidates.length <= 1) return
  const numbers = candidates.map((column) => column + 1).join(' or ')
  rejectColumns(`the ${role} may be column ${numbers}`, exampleRow)
}

/** Throws an error that lists the cells of a row, so that the user can choose the columns. */
export function rejectColumns(reason: string, exampleRow: Row): never {
  const { line, cells } = exampleRow
  if (exampleRow.syntaxError) rejectFile(CSV_FILE, `in line ${line}, ${exampleRow.syntaxError}`)
  const numberedCells = cells
    .slice(0, 20)
    .map((cell, column) => `${column + 1}: ${JSON.stringify(cell.slice(0, 60))}`)
  // The command looks for "columns are in doubt" and "as in { columns:" in this message.
  return rejectFile(
    CSV_FILE,
    `its columns are in doubt, since ${reason}. Line ${line} has ${numberedCells.join(', ')}. Name them by header or by number, as in { columns: { source: 'Old URL', target: 2, status: false } }`,
  )
}

/** Returns the non-empty cells of a column in the first rows. */
export function sampleColumn(rows: Row[], column: number): string[] {
  return rows.slice(0, SAMPLE_SIZE).flatMap(({ cells }) => cells[column] || [])
}

/** Whether more than half of the cells pass the test. */
export function mostPass(cells: string[], test: (cell: string) => unknown): boolean {
  return cells.filter(test).length * 2 > cells.length
}

// Finds the header row of a list, which may be missing or have titles above it, and the columns that
// it names as the source and the target.

import { isAddress } from './address.ts'
import { findSourceColumns, findTargetColumns, normalizeName } from './column-names.ts'
import type { Row } from './table.ts'

/** Says which columns of a list to read, each by its header text or by its number, from 1. */
export interface CsvColumns {
  /** The column of old addresses. Default: detected. */
  source?: string | number
  /** The column of new addresses. Default: detected. */
  target?: string | number
  /** The column of redirect statuses, or `false` if the list has none. Default: detected. */
  status?: string | number | false
}

/** The indexes of the columns that may hold the source, and of those that may hold the target. */
export interface Candidates {
  sources: number[]
  targets: number[]
}

/** How many rows are searched for the header, and how many are sampled to judge a column. */
export const SAMPLE_SIZE = 100

/** Returns the index of the header row, or -1. It is above the first row with two addresses. */
export function findHeader(rows: Row[], columns: CsvColumns): number {
  const topRows = rows.slice(0, SAMPLE_SIZE)
  // A column number says nothing about which row is the header, so only names are used.
  const source = typeof columns.source === 'string' ? columns.source : undefined
  const target = typeof columns.target === 'string' ? columns.target : undefined
  const namesBothColumns = (row: Row): boolean => {
    const { sources, targets } = findCandidates(row, { source, target })
    // Beside a name that the user gave, a numbered column may have any header.
    const hasSource = sources.length > 0 || Boolean(target && columns.source && !source)
    const hasTarget = targets.length > 0 || Boolean(source && columns.target && !target)
    return hasSource && hasTarget
  }
  // Names that the user gave are trusted even if they look like addresses, as "old.example.com" does.
  if (source && target) return topRows.findIndex(namesBothColumns)

  const isHeader = (row: Row): boolean => countAddresses(row) === 0 && namesBothColumns(row)
  const firstDataRow = topRows.findIndex((row) => countAddresses(row) > 1 && !isComment(row))
  // In a list of bare paths, a data row such as `old-page,new-page` looks like a header too.
  if (firstDataRow < 0) return topRows.findIndex(isHeader)
  // A title may have words like "old" and "new" too, so the row closest to the data wins.
  return topRows.slice(0, firstDataRow).findLastIndex(isHeader)
}

/** Finds the source and target columns in a header row, by the user's choice or else by name. */
export function findCandidates({ cells }: Row, { source, target }: CsvColumns): Candidates {
  const sources = source ? findColumnsByName(source, cells) : findSourceColumns(cells)
  const targets = target ? findColumnsByName(target, cells) : findTargetColumns(cells)
  // A column that the user chose for one role is no candidate for the other.
  if (target && !source) {
    return { sources: sources.filter((column) => !targets.includes(column)), targets }
  }
  if (source && !target) {
    return { sources, targets: targets.filter((column) => !sources.includes(column)) }
  }
  return { sources, targets }
}

/**
 * Returns the indexes of the columns that a name or a number from 1 refers to. A name is compared
 * exactly first, and then without regard to case and punctuation.
 */
export function findColumnsByName(nameOrNumber: string | number, header: string[]): number[] {
  if (typeof nameOrNumber === 'number') return [nameOrNumber - 1]
  const exact = header.flatMap((cell, column) => (cell === nameOrNumber.trim() ? column : []))
  if (exact.length > 0) return exact
  const name = normalizeName(nameOrNumber)
  return header.flatMap((cell, column) => (normalizeName(cell) === name ? column : []))
}

/**
 * Rates how well a delimiter has split the rows. A recognised header counts most, then the rows with
 * two addresses. Rows that were split at all only break a tie.
 */
export function scoreDelimiter(rows: Row[], columns: CsvColumns): number {
  let score = findHeader(rows, columns) < 0 ? 0 : SAMPLE_SIZE
  for (const row of rows.slice(0, SAMPLE_SIZE)) {
    if (countAddresses(row) > 1) score += 1
    if (row.cells.length > 1) score += 1 / SAMPLE_SIZE
  }
  return score
}

export function countAddresses({ cells }: Row): number {
  return cells.filter(isAddress).length
}

/** Recognises the comments that the CSV parser does not skip: `// text`, and `#` inside quotes. */
export function isComment({ cells }: Row): boolean {
  return /^(?:#|\/\/\s)/.test(cells[0] ?? '')
}

// Finds the header, and the columns of the old and the new addresses.
import { refuseFile } from '../shared/rule-text.ts'
import { isAddress, isBarePath } from './address.ts'
import { sourceColumns, targetColumns, wordsOf } from './names.ts'
import { NAME, type Row } from './table.ts'

/** Each is the text of a column's header, or its number, from 1. */
export interface CsvColumns {
  source?: string | number
  target?: string | number
  /** `false` if the list has none. */
  status?: string | number | false
}

export interface Layout {
  header: Row | undefined
  /** The rows below the header. */
  rows: Row[]
  source: number
  target: number
}

// How far down the header may be, and how many rows are looked at to settle a doubt.
const SAMPLE = 100

const addressesIn = ({ cells }: Row): number => cells.filter(isAddress).length

/** A comment that was saved as a cell, and so perhaps in quotes. */
const isComment = ({ cells }: Row): boolean => /^(?:#|\/\/\s)/.test(cells[0] ?? '')

export function columnNamed(given: string | number, header: string[]): number[] {
  if (typeof given === 'number') return [given - 1]
  const exact = header.flatMap((cell, i) => (cell === given.trim() ? i : []))
  const wanted = wordsOf(given)
  return exact.length > 0 ? exact : header.flatMap((cell, i) => (wordsOf(cell) === wanted ? i : []))
}

function candidatesIn({ cells }: Row, { source, target }: CsvColumns): [number[], number[]] {
  const sources = source ? columnNamed(source, cells) : sourceColumns(cells)
  const targets = target ? columnNamed(target, cells) : targetColumns(cells)
  return [
    sources.filter((it) => source || !target || !targets.includes(it)),
    targets.filter((it) => target || !source || !sources.includes(it)),
  ]
}

/** Where the header is, or -1. It stands above the first row with two addresses. */
function headerIn(rows: Row[], given: CsvColumns): number {
  const top = rows.slice(0, SAMPLE)
  const first = top.findIndex((row) => addressesIn(row) > 1 && !isComment(row))
  const byName = (it: unknown): string | undefined => (typeof it === 'string' ? it : undefined)
  const names = { source: byName(given.source), target: byName(given.target) }
  const fits = (row: Row): boolean => candidatesIn(row, names).every((it) => it.length > 0)
  // Columns may be named after their sites.
  if (names.source && names.target) return top.findIndex(fits)
  const isHeader = (row: Row): boolean => addressesIn(row) === 0 && fits(row)
  // A title may have such words too. Without addresses to go by, so may a row.
  return first < 0 ? top.findIndex(isHeader) : top.slice(0, first).findLastIndex(isHeader)
}

/** For the choice of a delimiter. */
export const scoreOf = (rows: Row[], given: CsvColumns): number =>
  rows
    .slice(0, SAMPLE)
    .reduce(
      (sum, row) => sum + Number(addressesIn(row) > 1) + Number(row.cells.length > 1) / SAMPLE,
      headerIn(rows, given) < 0 ? 0 : SAMPLE,
    )

/** The first cells of a column that are not empty. */
export const sampleOf = (rows: Row[], column: number): string[] =>
  rows.slice(0, SAMPLE).flatMap(({ cells }) => cells[column] || [])

export const mostly = (cells: string[], fits: (cell: string) => unknown): boolean =>
  cells.filter(fits).length * 2 > cells.length

export function layoutOf(all: Row[], given: CsvColumns): Layout {
  const at = headerIn(all, given)
  const header = all[at]
  const rows = all.slice(at + 1).filter((row) => row.fault || !isComment(row))
  if (!header) return withoutHeader(rows, given)
  const [sources, targets] = candidatesIn(header, given).map((columns) => {
    // `Old title` may stand beside `Old URL`.
    const choices = [isAddress, isBarePath].map((fits) =>
      columns.filter((column) => mostly(sampleOf(rows, column), fits)),
    )
    return choices.find((it) => it.length > 0) ?? columns
  })
  return { header, rows, ...theOnly(sources, targets, header) }
}

function withoutHeader(all: Row[], given: CsvColumns): Layout {
  const first = all.findIndex((row) => row.fault || addressesIn(row) > 0)
  const { source, target } = given
  const isNumbered = typeof source === 'number' && typeof target === 'number'
  if (all.length === 0) return { header: undefined, rows: [], source: 0, target: 1 }
  const rows = all.slice(Math.max(first, 0))
  const shown = rows[0] as Row
  const above = all[first - 1]
  // Nothing says which way round the columns are under names that are not known.
  const unknown = above && above.cells.filter(Boolean).length > 1 ? above : undefined
  const withAddresses = shown.cells.flatMap((_, i) =>
    mostly(sampleOf(rows, i), isAddress) ? i : [],
  )
  const isUnderHeader = unknown && withAddresses.every((column) => unknown.cells[column])
  if (isNumbered) {
    return { header: unknown, rows, ...theOnly([source - 1], [target - 1], shown) }
  }
  if (typeof source === 'string' || typeof target === 'string') {
    doubt(
      `no row has the ${source && target ? 'headers' : 'header'} ${[source, target]
        .filter((it) => typeof it === 'string')
        .map((it) => JSON.stringify(it))
        .join(' and ')}`,
      unknown ?? shown,
    )
  }
  if (isUnderHeader && !source && !target) doubt('their names are not the usual ones', unknown)
  const free = withAddresses.filter((column) => column + 1 !== source && column + 1 !== target)
  const sources = source ? [source - 1] : free.splice(0, free.length === (target ? 1 : 2) ? 1 : 0)
  return { header: unknown, rows, ...theOnly(sources, target ? [target - 1] : free, shown) }
}

function theOnly(
  sources: number[] = [],
  targets: number[] = [],
  row: Row,
): Pick<Layout, 'source' | 'target'> {
  const [[source], [target]] = [sources, targets]
  if (source === undefined || target === undefined) {
    return doubt('no header names them, and not exactly two hold paths or URLs', row)
  }
  for (const [role, columns] of Object.entries({ source: sources, target: targets })) {
    if (columns.length > 1)
      doubt(`the ${role} may be column ${columns.map((it) => it + 1).join(' or ')}`, row)
  }
  if (source === target) doubt(`column ${source + 1} cannot be both source and target`, row)
  return { source, target }
}

export function doubt(problem: string, { line, cells, fault }: Row): never {
  if (fault) refuseFile(NAME, `in line ${line}, ${fault}`)
  const found = cells
    .slice(0, 20)
    .map((cell, i) => `${i + 1}: ${JSON.stringify(cell.slice(0, 60))}`)
  return refuseFile(
    NAME,
    `its columns are in doubt, since ${problem}. Line ${line} has ${found.join(', ')}. Name them by header or by number, as in { columns: { source: 'Old URL', target: 2, status: false } }`,
  )
}

// Reads old URLs from a CSV or TSV table. There are two kinds. A redirect map (redirect-map.ts) has
// columns for the old and the expected new URL. An export from a crawler or an analytics tool
// (tool-export.ts) has one column of URLs, and perhaps one of visits.
import { isAddress } from '../../../formats/csv/address.ts'
import { describeError, fail } from '../../errors.ts'
import { type Flags, parseColumns, rewordForCommand } from '../../options.ts'
import { readRedirectMap } from './redirect-map.ts'
import type { TableList } from './table-list.ts'
import { readExport } from './tool-export.ts'

/**
 * Finds the start of a second column after a URL. A URL may itself contain `,` or `;`, so these
 * count only before a quote, a path, a URL, a host with a path, or a final number or empty cell.
 * `/a,/b` and `/a,12` have two columns, but `/tags/red,blue` has one.
 */
const COLUMN_AFTER_URL = /\t|[,;]\s*(?:"|\/|https?:|[\w.-]+\.[a-z]+\/|\d*$)/i

/**
 * A table has a header with several columns above its first URL, or columns in most of its lines.
 */
export function looksLikeTable(lines: string[]): boolean {
  const firstUrlIndex = lines.findIndex((line) => line.includes('/'))
  const hasHeader = lines.slice(0, Math.max(firstUrlIndex, 0)).some(hasColumns)
  return hasHeader || lines.filter(hasColumns).length > lines.length / 2
}

function hasColumns(line: string): boolean {
  const startsWithUrl = isAddress(line.replace(/^"/, ''))
  return startsWithUrl ? COLUMN_AFTER_URL.test(line) : /[,;\t]/.test(line)
}

/** Reads a table as a redirect map if it can, and otherwise as an export. Errors quote `file`. */
export function readTableList(text: string, file: string, flags: Flags): TableList {
  const columns = parseColumns(flags, { isTargetOptional: true })
  try {
    if (columns.source && !columns.target) return readExport(text, file, columns.source)
    return readRedirectMap(text, columns)
  } catch (error) {
    if (!(error instanceof TypeError)) throw error
    // The CSV reader throws this message when it cannot tell which columns are old and new.
    if (!flags.columns && error.message.includes('columns are in doubt')) {
      const table = readExport(text, file)
      if (table.entries.length > 0) return table
    }
    return fail(`${file}: ${rewordForCommand(describeError(error))}`)
  }
}

// Finds a site's lists of redirects: CSV files, and the sheets of Excel workbooks. A name such as
// `redirect_chains.csv` may belong to some other table, so each candidate gets a trial read.

import { isUtf8 } from 'node:buffer'
import { join } from 'node:path'
import { readList } from '../../../formats/csv/list.ts'
import { detectUtf16 } from '../../../formats/reading/rule-file.ts'
import { CommandError, fail } from '../../errors.ts'
import { parseColumns, rewordForCommand } from '../../options.ts'
import { displayPath, isFile, listFolder, readBytes } from '../../paths.ts'
import { mentionsAddress, readWorkbook, WORKBOOK_EXTENSION } from '../../workbook/index.ts'
import type { Settings } from '../config/settings.ts'
import { displaySource } from '../rules/source.ts'
import type { RuleSource } from '../types.ts'

export interface Lists {
  lists: RuleSource[]
  /** The files and sheets that may hold redirects, but could not be read as a list. */
  unreadLists: RuleSource[]
  /** A line for each file or sheet that is left out. */
  notes: string[]
}

const CSV_EXTENSION = /\.[ct]sv$/i

// Matches `redirects.csv`, `old-redirect-map.xlsx` and the like. Excel keeps a lock file `~$NAME`
// beside an open workbook, and macOS may add `._NAME`.
const isListName = (name: string): boolean =>
  /redirect/i.test(name) &&
  (CSV_EXTENSION.test(name) || (WORKBOOK_EXTENSION.test(name) && !/^(?:~\$|\.)/.test(name)))

/** Lists the files in `root` that are named like a list of redirects. */
export const findListFiles = (root: string): string[] =>
  listFolder(root)
    .filter(isListName)
    .map((name) => join(root, name))
    .filter(isFile)

/**
 * Sorts the files from `findListFiles`, and their sheets, into those that are lists and the rest.
 * `readElsewhere` are left to another loader.
 */
export async function readListFiles(
  paths: string[],
  settings: Settings,
  readElsewhere: string[],
): Promise<Lists> {
  const found: Lists = { lists: [], unreadLists: [], notes: [] }
  for (const path of paths.filter((path) => !readElsewhere.includes(path))) {
    const savedCopy = findSavedCopy(path, paths)
    if (savedCopy) {
      found.notes.push(
        `${displayPath(path)} is left out, because ${displayPath(savedCopy)} has the same name and is read instead`,
      )
    } else if (CSV_EXTENSION.test(path)) {
      addIfList({ format: 'csv', path }, settings, found)
    } else {
      for (const sheet of await readSheetsInFolder(path)) addIfList(sheet, settings, found)
    }
  }
  return found
}

/** Reads a workbook that was given as PATH. Fails if none of its sheets is a list. */
export async function readWorkbookLists(path: string, settings: Settings): Promise<Lists> {
  const found: Lists = { lists: [], unreadLists: [], notes: [] }
  for (const sheet of await readSheets(path)) addIfList(sheet, settings, found)
  if (found.lists.length === 0)
    fail([`${displayPath(path)} has no sheet with a list of redirects`, ...found.notes].join('\n'))
  return found
}

/**
 * Finds the file that a workbook was saved as, such as `redirects.csv` for `redirects.xlsx`, or
 * `redirects.xlsx` for `redirects.ods`. Reading both would load every redirect twice.
 */
function findSavedCopy(path: string, paths: string[]): string | undefined {
  if (CSV_EXTENSION.test(path)) return undefined
  const stemOf = (file: string): string => file.replace(/\.\w+$/, '')
  const namesakes = paths.filter((other) => stemOf(other) === stemOf(path))
  const preferred =
    namesakes.find((other) => CSV_EXTENSION.test(other)) ??
    namesakes.find((other) => /\.xlsx$/i.test(other))
  return preferred === path ? undefined : preferred
}

async function readSheets(path: string): Promise<RuleSource[]> {
  const sheets = await readWorkbook(readBytes(path), displayPath(path))
  return sheets.map(({ name, csv }) => ({ format: 'csv', path, sheet: name, convertedText: csv }))
}

/** The user did not name this file, so an error also says how to have it passed over. */
const readSheetsInFolder = (path: string): Promise<RuleSource[]> =>
  readSheets(path).catch((error) => {
    if (!(error instanceof CommandError)) throw error
    return fail(
      `${error.message}\nIf it is not a list of redirects, take "redirect" out of its name`,
    )
  })

function addIfList(source: RuleSource, settings: Settings, found: Lists): void {
  const { path, convertedText } = source
  const options = { columns: parseColumns(settings), onInvalid(): void {}, doubtsNumbers: true }
  try {
    const file = convertedText ?? readBytes(path)
    // This is a trial read, which discards the rows.
    readList(file, options, () => {})
    found.lists.push(source)
    if (typeof file !== 'string' && !detectUtf16(file) && !isUtf8(file)) {
      found.notes.push(
        `${displaySource(source)} is not valid UTF-8, so it may have been read as Windows-1252. If that guess is wrong, save it as UTF-8`,
      )
    }
  } catch (error) {
    if (!(error instanceof TypeError)) throw error
    // A workbook often has a sheet of notes or totals, which the user need not do anything about.
    if (convertedText !== undefined && !mentionsAddress(convertedText)) {
      found.notes.push(`${displaySource(source)} is left out, because it has no paths or URLs`)
      return
    }
    const cause = rewordForCommand(error.message)
    // The reader saw CSV, but the user knows a sheet.
    const shownCause = source.sheet ? cause.replace('CSV file', 'sheet') : cause
    found.notes.push(`${displaySource(source)} is left out. ${shownCause}`)
    found.unreadLists.push(source)
  }
}

// Parses logs whose columns are named by a header: the `#Fields:` line of the W3C format, which
// CloudFront and IIS write, or the first row of a log that was exported as CSV.
import { parseRows } from '../../../../formats/csv/table.ts'
import { findRequest, meaningOf } from './named-fields.ts'
import { describeFields, type LogParser, METHODS, type UsedFields } from './request.ts'

const FIELDS_LINE = /^#Fields:/i
const METHOD = new RegExp(`^(?:${METHODS})$`)

/** A CSV file may have a title in the lines above its header. */
const MAX_HEADER_LINE = 5

export const isFieldsLine = (line: string): boolean => FIELDS_LINE.test(line)

/** The parser takes the names from each `#Fields:` line, since they may change within a file. */
export function createW3cParser(): LogParser {
  const used: UsedFields = new Map()
  let columns: Column[] = []
  let isCloudFront = false
  return {
    parse(line) {
      if (isFieldsLine(line)) {
        const names = line.replace(FIELDS_LINE, '').trim().split(/\s+/)
        columns = findKnownColumns(names)
        isCloudFront = names.includes('x-edge-location')
        return 'header'
      }
      const cells = line.includes('\t') ? line.split('\t') : splitAtSpaces(line)
      const request = findRequest(toRecord(columns, cells), used)
      // CloudFront encodes each `%` once more, so it logs `/a%20b` as `/a%2520b`.
      if (request && isCloudFront)
        request.target = request.target.replace(/%25(?=[\da-f]{2})/gi, '%')
      return request
    },
    formats: () => [{ format: 'W3C log', columns: describeFields(used) }],
  }
}

/** Returns a parser if the lines are a table that has a URL and an HTTP method in named columns. */
export function detectCsvLog(lines: string[]): LogParser | undefined {
  for (const [index, header] of lines.slice(0, MAX_HEADER_LINE).entries()) {
    for (const delimiter of ['\t', ';', ',']) {
      const rows = lines.slice(index + 1)
      const trial = createCsvParser(header, delimiter)
      const requests = rows.filter((row) => {
        const request = trial.parse(row)
        return typeof request === 'object' && METHOD.test(request.method ?? '')
      })
      if (requests.length * 2 > rows.length) return createCsvParser(header, delimiter)
    }
  }
  return undefined
}

function createCsvParser(header: string, delimiter: string): LogParser {
  const used: UsedFields = new Map()
  const split = (text: string): string[] => parseRows({ text, delimiter })[0]?.cells ?? []
  const columns = findKnownColumns(split(header))
  return {
    parse(line) {
      if (line === header) return 'header'
      return columns.length > 0 ? findRequest(toRecord(columns, split(line)), used) : undefined
    },
    formats: () => [{ format: 'CSV log', columns: describeFields(used) }],
  }
}

type Column = [name: string, index: number]

const findKnownColumns = (names: string[]): Column[] =>
  names.map((name, index): Column => [name, index]).filter(([name]) => meaningOf(name))

const toRecord = (columns: Column[], cells: string[]): object =>
  Object.fromEntries(columns.map(([name, index]) => [name, cells[index] ?? '']))

/** The W3C format allows a value in quotes to contain spaces. */
const splitAtSpaces = (line: string): string[] =>
  Array.from(line.matchAll(/"([^"]*)"|\S+/g), ([cell, quoted]) => quoted ?? cell)

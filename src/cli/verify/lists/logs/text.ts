// Parses logs whose fields have no names, such as those of Apache, nginx and AWS load balancers.
// Every server can be set to its own order of fields. So the parser looks for the request, as in
// `"GET /a HTTP/1.1"`, and learns from the first lines where the status and the host stand.
import { bareHostOf } from '../../../../formats/csv/address.ts'
import type { ListFormat } from '../../list-entry.ts'
import { isKnownStatus, type LogParser, METHODS, parseHost, parseStatus } from './request.ts'

// Both expressions capture the method, what follows it, and the target.
const QUOTED_REQUEST = /"([A-Z]+)( )((?:[^\s"\\]|\\.)+)(?: HTTP\/[\d.]+)?"/
/** Matches `GET /a`, and also a method and a target in two fields, as in `"GET","/a"`. */
const UNQUOTED_REQUEST = new RegExp(
  String.raw`"?\b(${METHODS})"?([ \t,;|]) *"?((?:/|https?://)(?:(?!\2)[^\s"])*)(?: HTTP/[\d.]+)?"?`,
)

/** Matches a field in quotes, a date in brackets, or a word. */
const FIELD = /"(?:[^"\\]|\\.)*"?|\[[^[\]]*\]|[^\s,;|"]+/g

/** Matches the `\x` of `\xC3`, which is how Apache and nginx log a byte outside ASCII. */
const BYTE_ESCAPE = /\\x(?=[\da-f]{2})/gi

const IP_ADDRESS = /^(?:\d+(?:\.\d+){3}(?::\d+)?|[\da-f]*:[\da-f]*:[\da-f:.]+)$/i

/** A line's fields by their distance from the request: 1 is the next, and -1 the previous one. */
type Fields = Map<number, string>

/** Creates a parser for lines that are laid out like those of `sample`. */
export function createTextParser(sample: string[]): LogParser {
  const isQuoted = sample.some((line) => QUOTED_REQUEST.test(line))
  const isUnquoted = !isQuoted && sample.some((line) => UNQUOTED_REQUEST.test(line))
  const pattern = isUnquoted ? UNQUOTED_REQUEST : QUOTED_REQUEST
  const rows = sample.flatMap((line) => {
    const match = pattern.exec(line)
    return match ? [splitFields(match)] : []
  })
  const statusOffset = findStatusOffset(rows)
  const hostOffset = findHostOffset(rows)

  const columns: ListFormat['columns'] = { url: 'the request' }
  if (hostOffset) columns.host = describeOffset(hostOffset)
  if (statusOffset) columns.status = describeOffset(statusOffset)
  let wasUsed = false
  return {
    parse(line) {
      const match = pattern.exec(line)
      if (!match) return undefined
      wasUsed = true
      return {
        method: match[1],
        target: toPercentEscapes(match[3] as string),
        status: statusOffset && parseStatus(fieldAt(match, statusOffset)),
        host: hostOffset ? parseHost(fieldAt(match, hostOffset)) : undefined,
      }
    },
    formats: () => (wasUsed ? [{ format: 'text log', columns }] : []),
  }
}

const toPercentEscapes = (target: string): string =>
  target.includes('\\') ? target.replace(BYTE_ESCAPE, '%').replaceAll('\\"', '%22') : target

const textBefore = (request: RegExpExecArray): string => request.input.slice(0, request.index)
const textAfter = (request: RegExpExecArray): string =>
  request.input.slice(request.index + request[0].length)
const unquote = (field: string): string => (field.startsWith('"') ? field.slice(1, -1) : field)

function splitFields(request: RegExpExecArray): Fields {
  const before = textBefore(request).match(FIELD) ?? []
  const after = textAfter(request).match(FIELD) ?? []
  return new Map([
    ...before.map((field, index) => [index - before.length, unquote(field)] as const),
    ...after.map((field, index) => [index + 1, unquote(field)] as const),
  ])
}

/** Returns one field. It runs for every line, so it splits no more of the line than it must. */
function fieldAt(request: RegExpExecArray, offset: number): string {
  if (offset < 0) return unquote(textBefore(request).match(FIELD)?.at(offset) ?? '')
  FIELD.lastIndex = request.index + request[0].length
  let field: string | undefined = ''
  for (let count = 0; count < offset && field !== undefined; count++) {
    field = FIELD.exec(request.input)?.[0]
  }
  return unquote(field ?? '')
}

/** Lists each position with the values that it has in the rows, from left to right. */
function listColumns(rows: Fields[]): { offset: number; values: string[] }[] {
  const offsets = new Set(rows.flatMap((fields) => [...fields.keys()]))
  return [...offsets]
    .sort((a, b) => a - b)
    .map((offset) => ({ offset, values: rows.map((fields) => fields.get(offset) ?? '-') }))
}

/** Finds the position that most often has a status. A size such as 404 has one only by chance. */
function findStatusOffset(rows: Fields[]): number | undefined {
  const candidates = listColumns(rows).flatMap(({ offset, values }) => {
    const count = values.filter(isKnownStatus).length
    const isMostlyStatuses = count * 2 > values.filter((value) => value !== '-').length
    return isMostlyStatuses ? [{ offset, count, isAdjacent: Math.abs(offset) === 1 }] : []
  })
  // In a tie the leftmost wins, since a proxy logs its own status before that of the upstream.
  candidates.sort((a, b) => b.count - a.count || Number(b.isAdjacent) - Number(a.isAdjacent))
  // The Common Log Format has the status after the request, even if the first lines have a `-`.
  const mayFollow = rows.every((fields) => fields.get(1) === '-')
  return candidates[0]?.offset ?? (mayFollow ? 1 : undefined)
}

/** Finds the position that has the site's domain name, as in Apache's `vhost_combined`. */
function findHostOffset(rows: Fields[]): number | undefined {
  // In a log without IP addresses, a domain name is that of the client.
  if (!rows.every((fields) => [...fields.values()].some((field) => IP_ADDRESS.test(field)))) {
    return undefined
  }
  const isHost = (value: string): boolean =>
    bareHostOf(value) === value && value === value.toLowerCase()
  return listColumns(rows).find(({ offset, values }) => {
    // In `- jane.doe [date] "GET`, the name is that of a user.
    const isUser = offset === -2 && rows[0]?.get(-3) === '-'
    return !isUser && values.filter(isHost).length * 2 > values.length
  })?.offset
}

const describeOffset = (offset: number): string =>
  `field ${Math.abs(offset)} ${offset < 0 ? 'before' : 'after'} the request`

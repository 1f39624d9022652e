// Parses a log that has no header. One file may mix several kinds of line, so each line is looked at
// by itself. It may be JSON, JSON after a prefix (Caddy's console format), `key=value` pairs, or text.
import { findRequest } from './named-fields.ts'
import { describeFields, type LogParser, type UsedFields } from './request.ts'
import { createTextParser } from './text.ts'

/** Matches JSON at the end of a line whose start has no quotes, and so no logged request. */
const PREFIXED_JSON = /^[^"{]*(\{\s*".*\})$/

const PAIR = /(?:^|\s)([\w.-]+)=(?:"([^"]*)"|(\S*))/g
const METHOD_PAIR = /(?:^|[\s._])method="?[A-Z]/

export function createLineParser(sample: string[]): LogParser {
  const textLines = sample.flatMap((line) => {
    const record = parseJson(line)
    return record ? (messageOf(record) ?? []) : line
  })
  const textParser = createTextParser(textLines)
  const hasPairs = textLines.some((line) => METHOD_PAIR.test(line))
  const jsonFields: UsedFields = new Map()
  const pairFields: UsedFields = new Map()
  const parseText: LogParser['parse'] = (line) =>
    textParser.parse(line) ?? (hasPairs ? findRequest(parsePairs(line), pairFields) : undefined)

  return {
    parse(line) {
      const record = parseJson(line)
      if (!record) return line.startsWith('{') ? undefined : parseText(line)
      const request = findRequest(record, jsonFields)
      if (request) return request
      // Docker and log collectors wrap each line of a text log in JSON.
      const message = messageOf(record)
      if (message !== undefined) return parseText(message) ?? 'message'
      return line.startsWith('{') ? undefined : 'message'
    },
    formats: () => [
      ...textParser.formats(),
      ...[
        { format: 'JSON log', columns: describeFields(jsonFields) },
        { format: 'key=value log', columns: describeFields(pairFields) },
      ].filter(({ columns }) => columns.url),
    ],
  }
}

function parseJson(line: string): object | undefined {
  if (!line.endsWith('}')) return undefined
  const json = line.startsWith('{') ? line : PREFIXED_JSON.exec(line)?.[1]
  try {
    return json && JSON.parse(json)
  } catch {
    return undefined
  }
}

function messageOf(record: object): string | undefined {
  const { log, message, msg, textPayload } = record as Record<string, unknown>
  return [log, message, msg, textPayload].find((value) => typeof value === 'string')?.trim()
}

const parsePairs = (line: string): object =>
  Object.fromEntries(
    Array.from(line.matchAll(PAIR), ([, key, quoted, word]) => [key, quoted ?? word]),
  )

// Splits JSON that does not have one record on each line: an array, as log drains send it, or objects
// that are indented over several lines. It streams, so the array need not fit in memory.
import type { Line } from '../../../../formats/reading/line-reader.ts'
import { fail } from '../../../errors.ts'

/** One message in Vercel's logs may have 256 KB. */
const MAX_RECORD_LENGTH = 1024 * 1024

/** Yields the text of the outermost objects, in a batch for each chunk. Errors quote `file`. */
export async function* splitJsonRecords(
  chunks: AsyncIterable<string>,
  file: string,
): AsyncGenerator<Line[]> {
  let record: Line = { text: '', line: 1 }
  let line = 1
  let depth = 0
  let isInString = false
  let isEscaped = false
  for await (const chunk of chunks) {
    const records: Line[] = []
    let start = 0
    for (let index = 0; index < chunk.length; index++) {
      const character = chunk[index]
      if (character === '\n') line++
      if (isEscaped) isEscaped = false
      else if (character === '"') isInString = !isInString
      else if (isInString) isEscaped = character === '\\'
      else if (character === '{' && depth++ === 0) {
        record = { text: '', line }
        start = index
      } else if (character === '}' && depth > 0 && --depth === 0) {
        record.text += chunk.slice(start, index + 1)
        records.push(record)
      }
    }
    if (depth > 0) record.text += chunk.slice(start)
    if (record.text.length > MAX_RECORD_LENGTH) {
      fail(
        `${file}:${record.line}: the JSON object is over 1 MiB. Give one object for each request`,
      )
    }
    yield records
  }
  if (depth > 0) yield [record]
}

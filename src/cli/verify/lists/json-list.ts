// Reads a JSON array of paths or URLs, such as `["/a", "/b"]`.
import { isAddress } from '../../../formats/csv/address.ts'
import { describeError, fail } from '../../errors.ts'
import { type ListEntry, type ListReading, withScheme } from '../list-entry.ts'
import { checkLineLength } from './read-file.ts'

export const looksLikeJsonList = (lines: string[]): boolean =>
  /^\[\s*["\]]/.test(lines.slice(0, 2).join(''))

export function* readJsonList(
  text: string,
  file: string,
  reading: ListReading,
): Generator<ListEntry> {
  reading.onFormat({ format: 'JSON array of URLs', columns: {} })
  for (const item of parseArray(text, file)) {
    if (typeof item === 'string' && isAddress(item)) {
      checkLineLength(item, file, 1)
      yield { url: withScheme(item) }
    } else {
      reading.onInvalid({ file, text: typeof item === 'string' ? item : JSON.stringify(item) })
    }
  }
}

function parseArray(text: string, file: string): unknown[] {
  try {
    return JSON.parse(text)
  } catch (error) {
    return fail(
      `${file} is not a JSON array of at most 32 MiB: ${describeError(error)}. Save the URLs one on each line`,
    )
  }
}

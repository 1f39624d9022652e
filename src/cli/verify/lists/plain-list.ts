// Reads a list that has one path or URL on each line, which may be in double quotes.
import { isAddress } from '../../../formats/csv/address.ts'
import { type ListEntry, type ListReading, withScheme } from '../list-entry.ts'
import { isBlankOrComment, splitLines } from './read-file.ts'
import { ABOVE_FIRST_URL, MAX_TITLE_LINES } from './table-list.ts'

export async function* readPlainList(
  chunks: AsyncIterable<string>,
  file: string,
  reading: ListReading,
): AsyncGenerator<ListEntry> {
  reading.onFormat({ format: 'plain list', columns: {} })
  // A column copied from a spreadsheet may have a title and a header above its first URL.
  let isInHeader = true
  let titleCount = 0
  for await (const lines of splitLines(chunks, file)) {
    for (const { text: rawText, line } of lines) {
      const text = rawText.replace(/^"(.*)"$/, '$1')
      if (isBlankOrComment(text)) continue
      isInHeader &&= !text.includes('/') && !isAddress(text)
      if (isAddress(text) && !text.includes('\t')) yield { url: withScheme(text) }
      else if (!isInHeader) reading.onInvalid({ file, line, text })
      else if (++titleCount <= MAX_TITLE_LINES) reading.onSkipped(ABOVE_FIRST_URL)
      else reading.onUnreadable(ABOVE_FIRST_URL, { file, line, text })
    }
  }
}

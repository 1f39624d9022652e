import { parseLine } from './line.ts'
import { type Dialect, type FileRule, type InvalidLine, LineError, refuse } from './types.ts'

export const MAX_RULES = 200_000
export const MAX_LINE_LENGTH = 4096

export function throwInvalid({ line, text, cause }: InvalidLine): never {
  throw new TypeError(`Invalid _redirects line ${line} ${JSON.stringify(text)}: ${cause}`)
}

export function parseFile(
  file: string,
  dialect: Dialect,
  onInvalid: (line: InvalidLine) => void,
): FileRule[] {
  if (file.includes('\0')) {
    throw new TypeError(
      'Invalid _redirects file: it has NUL characters, as UTF-16 text does. Save it as UTF-8',
    )
  }
  const rules: FileRule[] = []
  let line = 0
  let count = 0
  // Line by line, so that a file past the limit is refused before the rest is read.
  for (const [whole] of file.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    line++
    // A byte-order mark counts as white space here.
    const text = whole.replace(/(?:^|\s)#.*/s, '').trim()
    if (!text) continue
    if (++count > MAX_RULES) {
      throw new TypeError(
        `Invalid _redirects file: it has more than ${MAX_RULES} rules. Split it over several steps`,
      )
    }
    try {
      if (text.length > MAX_LINE_LENGTH)
        refuse(`it is over ${MAX_LINE_LENGTH} characters long: shorten it`)
      rules.push(parseLine(text, line, dialect))
    } catch (error) {
      if (!(error instanceof LineError)) throw error
      onInvalid({ line, text: text.slice(0, MAX_LINE_LENGTH), cause: error.message })
    }
  }
  return rules
}

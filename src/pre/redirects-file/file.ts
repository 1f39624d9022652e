import { isThenable } from '../../http/answer.ts'
import type { Rule } from '../../rules/rule.ts'
import { QUIRKS } from './dialects.ts'
import { fieldsOf } from './line.ts'
import { ruleOf } from './rule.ts'
import { type Dialect, type InvalidLine, LineError, refuse } from './types.ts'

const MAX_RULES = 200_000
const MAX_LINE_LENGTH = 4096

export function throwInvalid({ line, text, cause }: InvalidLine): never {
  throw new TypeError(`Invalid _redirects line ${line} ${JSON.stringify(text)}: ${cause}`)
}

/** The lines that hold a rule. Nothing is parsed yet, so a file past the limit costs little. */
function ruleLines(file: string): { line: number; text: string }[] {
  if (file.includes('\0')) {
    throw new TypeError(
      'Invalid _redirects file: it has NUL characters, as UTF-16 text does. Save it as UTF-8',
    )
  }
  const lines = []
  let line = 0
  for (const [whole] of file.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    line++
    // A byte-order mark counts as white space here.
    const text = whole.replace(/(?:^|\s)#.*/s, '').trim()
    if (text && lines.push({ line, text }) > MAX_RULES) {
      throw new TypeError(
        `Invalid _redirects file: it has more than ${MAX_RULES} rules. Split it over several steps`,
      )
    }
  }
  return lines
}

export function parseFile(
  file: string,
  dialect: Dialect,
  onInvalid: (line: InvalidLine) => void,
): Rule[] {
  const rules: Rule[] = []
  for (const { line, text } of ruleLines(file)) {
    try {
      if (text.length > MAX_LINE_LENGTH) {
        refuse(`it is over ${MAX_LINE_LENGTH} characters long: shorten it`)
      }
      const origin = { file: '_redirects', line, text }
      rules.push(ruleOf(fieldsOf(text, dialect), origin, QUIRKS[dialect]))
    } catch (error) {
      if (!(error instanceof LineError)) throw error
      const heard: unknown = onInvalid({
        line,
        text: text.slice(0, MAX_LINE_LENGTH),
        cause: error.message,
      })
      // Loading cannot wait for it, and a rejection must not end the process.
      if (isThenable(heard)) heard.then(undefined, console.error)
    }
  }
  return rules
}

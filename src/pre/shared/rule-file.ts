// What every file of rules shares: its encodings, its limits, and how a bad line is told.
import { type Expectation, oneOf } from '../../config/options.ts'
import { isThenable } from '../../http/answer.ts'
import { bytesOf } from '../../http/bytes.ts'

/** Text, or bytes in UTF-8, UTF-16 or Windows-1252. */
export type RuleFile = string | Uint8Array | ArrayBuffer

/** A line that could not be loaded. */
export interface InvalidLine {
  /** Counted from 1. */
  line: number
  text: string
  cause: string
}

/** A rule that could not be loaded, from a format that has several files or none with lines. */
export interface InvalidRule {
  /** Such as `netlify.toml`. */
  file: string
  /** Where the rule starts, counted from 1. Undefined in JSON. */
  line: number | undefined
  /** Its place in the file's data, such as `redirects[3]`. */
  place?: string
  text: string
  cause: string
}

export interface Line {
  line: number
  text: string
}

export const MAX_RULES = 200_000

export const aDialect: Expectation = oneOf('cloudflare', 'netlify')

export const aRuleFile: Expectation = [
  (value) => typeof value === 'string' || bytesOf(value) !== undefined,
  "the file's contents, as a string or as bytes",
]

/** Thrown while a line is read. Its message is the cause, and says how to mend the line. */
export class LineError extends Error {}

export function refuse(cause: string): never {
  throw new LineError(cause)
}

function decoded(bytes: Uint8Array): string {
  const [first, second] = bytes
  // Without its mark, UTF-16 shows in the zero byte of the first character, which is ASCII.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) {
    return new TextDecoder('utf-16le').decode(bytes)
  }
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) {
    // Not every runtime has a decoder for this order.
    return new TextDecoder('utf-16le').decode(bytes.map((_, i) => bytes[i ^ 1] ?? 0))
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes)
  } catch {
    // A file that is marked as UTF-8 is no other, and its bad lines are refused one by one.
    const isMarked = first === 0xef && second === 0xbb
    // As a stream, since some versions of Node otherwise take Windows-1252 for Latin-1.
    return new TextDecoder(isMarked ? 'utf-8' : 'windows-1252').decode(bytes, { stream: !isMarked })
  }
}

export function textOf(file: RuleFile, name: string): string {
  const whole = typeof file === 'string' ? file : decoded(bytesOf(file) as Uint8Array)
  if (whole.includes('\0')) {
    throw new TypeError(
      `Invalid ${name} file: it has NUL characters, as UTF-16 does when it is read as a string. Save it as UTF-8, or pass its bytes`,
    )
  }
  return whole
}

/** The lines that hold more than a comment. Nothing is parsed, so a file past the limit costs little. */
export function linesOf(file: RuleFile, name: string, comment: RegExp): Line[] {
  const whole = textOf(file, name)
  const lines = []
  let line = 0
  for (const [written] of whole.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    line++
    // A byte-order mark counts as white space here.
    const text = written.replace(comment, '').trim()
    if (text && lines.push({ line, text }) > MAX_RULES) {
      throw new TypeError(
        `Invalid ${name} file: it has more than ${MAX_RULES} rules. Split it over several steps`,
      )
    }
  }
  return lines
}

export function refuseBadBytes(text: string): void {
  if (text.includes('\uFFFD')) {
    refuse('it has bytes that are not UTF-8: save the file as UTF-8, or pass its bytes')
  }
}

export function tell<Fault>(onInvalid: (fault: Fault) => unknown, fault: Fault): void {
  const heard = onInvalid(fault)
  // Loading cannot wait for it, and a rejection must not end the process.
  if (isThenable(heard)) heard.then(undefined, console.error)
}

interface Reading {
  name: string
  maxLength: number
  onInvalid: ((line: InvalidLine) => unknown) | undefined
}

/** Gives `read` each line. One that it refuses goes to `onInvalid`, or else throws. */
export function readLines(
  lines: Line[],
  { name, maxLength, onInvalid }: Reading,
  read: (line: Line) => void,
): void {
  for (const each of lines) {
    try {
      if (each.text.length > maxLength)
        refuse(`it is over ${maxLength} characters long: shorten it`)
      refuseBadBytes(each.text)
      read(each)
    } catch (error) {
      if (!(error instanceof LineError)) throw error
      const [{ line }, text, cause] = [each, each.text.slice(0, maxLength), error.message]
      if (!onInvalid)
        throw new TypeError(`Invalid ${name} line ${line} ${JSON.stringify(text)}: ${cause}`)
      tell(onInvalid, { line, text, cause })
    }
  }
}

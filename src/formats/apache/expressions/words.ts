// The values of an expression: numbers, quoted strings, variables and calls of functions.
import { escapeBytes, lowerCaseAscii } from '../../../url/bytes.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { escapePath, toUpper, unescapeBytes } from '../request/paths.ts'
import { type ApacheRequest, getEnv } from '../request/request.ts'
import { splitOnce } from '../syntax/words.ts'
import { findVariable, headerReader, type Reader } from './variables.ts'

const MAX_DEPTH = 64

/** The text of an expression, and how far it has been read. */
export class Scanner {
  readonly #text: string
  #position = 0
  #depth = 0

  constructor(text: string) {
    this.#text = text
  }

  /** Skips spaces, and reads the token if it comes next. The pattern needs the flag `y`. */
  take(token: RegExp): RegExpExecArray | undefined {
    while (/[ \t]/.test(this.#text[this.#position] ?? '')) this.#position++
    token.lastIndex = this.#position
    const match = token.exec(this.#text) ?? undefined
    if (match) this.#position = token.lastIndex
    return match
  }

  expect(token: RegExp, wanted: string): RegExpExecArray {
    const match = this.take(token)
    if (match) return match
    const rest = this.#text.slice(this.#position, this.#position + 20)
    return rejectRule(
      `the expression is wrong at ${rest ? `"${rest}"` : 'its end'}: write ${wanted}`,
    )
  }

  /** Reads a nested part. The limit keeps a hostile file from overflowing the stack. */
  nested<Result>(read: () => Result): Result {
    if (++this.#depth > MAX_DEPTH) rejectRule('the expression is nested too deeply: simplify it')
    const result = read()
    this.#depth--
    return result
  }
}

type StringFunction = (argument: string, r: ApacheRequest) => string

const envFunction: StringFunction = (name, r) => getEnv(r, name) ?? ''

const FUNCTIONS = new Map<string, StringFunction>([
  ['env', envFunction],
  ['reqenv', envFunction],
  ['v', envFunction],
  ['tolower', lowerCaseAscii],
  ['toupper', toUpper],
  ['escape', escapePath],
  ['unescape', (text) => text.replace(/%(?!2f)[\da-f]{2}/gi, unescapeBytes)],
  ['base64', (text) => btoa(escapeBytes(text, /[^\0-\xff]/g, 'upper'))],
])

/** `argument` is a string if it is written out, which a header's name has to be. */
function callFunction(written: string, argument: string | Reader): Reader {
  const name = written.toLowerCase()
  if (typeof argument === 'string' && /^(?:req|http|req_novary|resp)$/.test(name)) {
    const readRequest = headerReader(argument)
    return name === 'resp' ? (r) => r.response?.headers.get(argument) ?? '' : readRequest
  }
  const call =
    FUNCTIONS.get(name) ??
    rejectRule(
      `${written}() cannot be called here: use req, resp, ${[...FUNCTIONS.keys()].join(', ')}`,
    )
  return (r) => call(typeof argument === 'string' ? argument : argument(r), r)
}

const STRING_PIECE = /\\(.)|\$(\d)|%\{((?:[^{}]|\{[^{}]*\})*)\}|[^\\$%]+|./gs
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' }

/** Splits text into strings, and a reader for each `%{NAME}` and `$1`. */
export function splitPieces(text: string): (string | Reader)[] {
  return Array.from(text.matchAll(STRING_PIECE), ([piece, escaped, group, variable]) => {
    if (escaped) return ESCAPES[escaped] ?? escaped
    if (group) return (r: ApacheRequest) => r.match?.[Number(group)] ?? ''
    if (variable === undefined) return piece
    const [name, argument] = splitOnce(variable, ':')
    if (argument !== undefined) return callFunction(name, parsePieces(argument))
    return findVariable(name) ?? rejectRule(`%{${name}} is no variable: correct its name`)
  })
}

/** Text in which nothing is filled in stays a string. */
const parsePieces = (text: string): string | Reader => joinPieces(splitPieces(text))

function joinPieces(pieces: (string | Reader)[]): string | Reader {
  if (pieces.every((piece) => typeof piece === 'string')) return pieces.join('')
  return (r) => pieces.map((piece) => (typeof piece === 'string' ? piece : piece(r))).join('')
}

export const toReader = (word: string | Reader): Reader =>
  typeof word === 'string' ? () => word : word

/** Parses a directive's argument that may hold `%{NAME}`, such as the URL of an `ErrorDocument`. */
export const parseStringExpression = (text: string): Reader => toReader(parsePieces(text))

const WORD =
  /'((?:\\.|[^'\\])*)'|"((?:\\.|[^"\\])*)"|(-?\d+|\$\d|%\{(?:[^{}]|\{[^{}]*\})*\})|([a-z]\w*) *\(/iy

/** Reads a value, or several that are joined with dots. */
export function readWord(scanner: Scanner): string | Reader {
  const pieces: (string | Reader)[] = []
  do {
    const [, single, double, bare, name] = scanner.expect(WORD, `a value like 'text' or %{NAME}`)
    if (name) {
      pieces.push(
        callFunction(
          name,
          scanner.nested(() => readWord(scanner)),
        ),
      )
      scanner.expect(/\)/y, '")"')
    } else pieces.push(parsePieces(single ?? double ?? bare ?? ''))
  } while (scanner.take(/\./y))
  return joinPieces(pieces)
}

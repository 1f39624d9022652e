// Parses Apache's expressions, as in `<If "%{HTTP_HOST} == 'a.test' && -z %{QUERY_STRING}">`.
import { andThen } from '../../../http/maybe-promise.ts'
import type { Condition, MatchResult } from '../../../rules/conditions/condition.ts'
import { allOf, anyOf } from '../../../rules/conditions/logic.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import { type Context, compilePattern } from '../config/context.ts'
import { parseAddresses } from '../modules/access/addresses.ts'
import type { ApacheRequest } from '../request/request.ts'
import { wildcardsToPattern } from '../syntax/words.ts'
import { compare, testFile, toInteger } from './operators.ts'
import type { Reader } from './variables.ts'
import { readWord, Scanner, toReader } from './words.ts'

interface Parser {
  scanner: Scanner
  context: Context
  /** Whether the caller can wait for the result, which a test of a file needs. */
  canWait: boolean
}

export function parseExpression(text: string, context: Context, canWait = true): Condition {
  const parser = { scanner: new Scanner(text), context, canWait }
  const condition = readAlternatives(parser)
  parser.scanner.expect(/$/y, '"&&" or "||"')
  return condition
}

/** Makes a condition of a test that needs the whole request. */
export const conditionOf = (test: (r: ApacheRequest) => MatchResult): Condition => ({ test })

function readAlternatives(parser: Parser): Condition {
  const alternatives: Condition[] = []
  do {
    const parts = [readTerm(parser)]
    while (parser.scanner.take(/&&|and\b/y)) parts.push(readTerm(parser))
    alternatives.push(allOf(parts))
  } while (parser.scanner.take(/\|\||or\b/y))
  return anyOf(alternatives)
}

function readTerm(parser: Parser): Condition {
  const { scanner } = parser
  if (scanner.take(/!|not\b/y)) {
    const inner = scanner.nested(() => readTerm(parser))
    return conditionOf((r) => andThen(inner.test(r), (isTrue) => !isTrue))
  }
  if (scanner.take(/\(/y)) {
    const inner = scanner.nested(() => readAlternatives(parser))
    scanner.expect(/\)/y, '")"')
    return inner
  }
  const constant = scanner.take(/(?:true|false)\b/y)?.[0]
  if (constant) return conditionOf(() => constant === 'true')
  const letter = scanner.take(/-([a-z])\b/iy)?.[1]
  return letter ? readUnary(letter, parser) : readComparison(toReader(readWord(scanner)), parser)
}

function readUnary(letter: string, { scanner, canWait }: Parser): Condition {
  if (letter === 'R') {
    const includes = parseAddresses([readLiteral(scanner)])
    return conditionOf((r) => includes(r.c.clientIp))
  }
  const read = toReader(readWord(scanner))
  if (letter === 'z') return conditionOf((r) => read(r) === '')
  if (letter === 'n') return conditionOf((r) => read(r) !== '')
  if (letter === 'T') return conditionOf((r) => !/^(?:|0|off|false|no)$/i.test(read(r)))
  if (!'defsLhxF'.includes(letter)) rejectRule(`-${letter} cannot be tested here: use -f or -d`)
  if (!canWait) rejectRule('a file cannot be tested in this directive: put it inside an <If>')
  return conditionOf((r) => testFile(r, letter, read(r)))
}

const OPERATOR =
  /[=!]~|[=!<>]=|[=<>]|-?(?:eq|ne|lt|le|gt|ge|in)\b|-(?:ipmatch|strc?match|fnmatch)\b/iy

function readComparison(left: Reader, parser: Parser): Condition {
  const { scanner, context } = parser
  const operator = scanner
    .expect(OPERATOR, 'an operator like == or =~')[0]
    .replace('-', '')
    .toLowerCase()
  if (operator.endsWith('~')) return readRegexTest(left, operator === '=~', parser)
  if (operator === 'in') {
    scanner.expect(/\{/y, `a list like {'a', 'b'}`)
    const list = [toReader(readWord(scanner))]
    while (scanner.take(/,/y)) list.push(toReader(readWord(scanner)))
    scanner.expect(/\}/y, '"}"')
    return conditionOf((r) => list.some((read) => read(r) === left(r)))
  }
  if (operator === 'ipmatch') {
    const includes = parseAddresses([readLiteral(scanner)])
    return conditionOf((r) => includes(left(r)))
  }
  if (operator.endsWith('match')) {
    const pattern = wildcardsToPattern(readLiteral(scanner), operator === 'fnmatch' ? '[^/]' : '.')
    const regex = compilePattern(context, `^${pattern}$`, operator === 'strcmatch')
    return conditionOf((r) => regex.find(left(r), 0) !== null)
  }
  const right = toReader(readWord(scanner))
  if (!/\w/.test(operator)) return conditionOf((r) => compare(left(r), operator, right(r)))
  return conditionOf((r) => compare(toInteger(left(r)), operator, toInteger(right(r))))
}

function readRegexTest(left: Reader, wanted: boolean, { scanner, context }: Parser): Condition {
  const start = /\/((?:\\.|[^/\\])*)\/(i?)|m([^\w\s])(.*?)\3(i?)/y
  const [, slashed, flag, , delimited, otherFlag] = scanner.expect(start, 'a pattern like m#^/a#')
  const regex = compilePattern(context, slashed ?? delimited ?? '', Boolean(flag || otherFlag))
  return conditionOf((r) => {
    const match = regex.find(left(r), 0)
    if (regex.groups.length > 1) r.match = match ?? undefined
    return (match !== null) === wanted
  })
}

function readLiteral(scanner: Scanner): string {
  const word = readWord(scanner)
  return typeof word === 'string' ? word : rejectRule('the pattern has a variable: write it out')
}

// The regular expressions of a config: compiling them, keeping their captures, and finding the first
// of a long list that matches.
import { passOn } from '../../rules/actions/action.ts'
import { byteRegex } from '../../rules/conditions/byte-regex.ts'
import { findFirstMatch } from '../../rules/passes/block.ts'
import { setVariable } from '../../rules/passes/scope.ts'
import type { Match, Regex, RegexEngine } from '../../rules/regex/compile.ts'
import { compilePcre } from '../../rules/regex/pcre/index.ts'
import { RuleTable } from '../../rules/rule-table.ts'
import { rejectRule } from '../reading/invalid-rule.ts'
import type { VariableScope } from './variables/template.ts'

export function compilePattern(source: string, ignoresCase: boolean, engine?: RegexEngine): Regex {
  try {
    return compilePcre(source, { subject: 'pattern', ignoresCase, engine })
  } catch (error) {
    if (!(error instanceof TypeError)) throw error
    return rejectRule(error.message.replace(/^Invalid pattern "(?:[^"\\]|\\.)*"…?: /, ''))
  }
}

/** Makes a match's groups `$1` to `$9`, and stores its named groups as variables. */
export function keepCaptures(scope: VariableScope, { groups }: Regex, match: Match): void {
  scope.captures = match
  groups.forEach((name, number) => {
    if (!name) return
    setVariable(scope, name.toLowerCase(), match[number] ?? '')
    scope.shapes?.delete(name.toLowerCase())
  })
}

/** Tests one pattern, and keeps the captures if it matches. */
export function matchPattern(scope: VariableScope, regex: Regex, text: string): boolean {
  const match = regex.find(text, 0)
  if (match) keepCaptures(scope, regex, match)
  return match !== null
}

/** A pattern that matches one path, perhaps with an optional final slash: `^/old/a\.html/?$`. */
const PLAIN_PATTERN = /^\^((?:[\w/~%,=@-]|\\[./-]){1,500}?)(\/\?)?\$$/

const NO_ORIGIN = { file: undefined, line: undefined, text: '' }

/**
 * Patterns in order, each with a value. The engine's index finds the few that may match a text. Plain
 * patterns are looked up by their path instead, so a long list of them compiles nothing at start-up.
 */
export class PatternList<Value> {
  readonly values: Value[] = []
  readonly #engine: RegexEngine | undefined
  /** For each path, the positions of the plain patterns that match it. */
  readonly #plain = new Map<string, number[]>()
  /** The source of each plain pattern, and the compiled form of each other one. */
  readonly #patterns: (string | Regex)[] = []
  /** The position of each rule of the table. */
  readonly #positions: number[] = []
  #table: RuleTable | undefined

  constructor(engine: RegexEngine | undefined) {
    this.#engine = engine
  }

  add(source: string, ignoresCase: boolean, value: Value): void {
    const position = this.values.length
    const plain = ignoresCase ? null : PLAIN_PATTERN.exec(source)
    this.#patterns.push(plain ? source : compilePattern(source, ignoresCase, this.#engine))
    this.values.push(value)
    if (!plain) {
      this.#positions.push(position)
      return
    }
    const path = (plain[1] as string).replaceAll('\\', '')
    for (const key of plain[2] ? [path, `${path}/`] : [path]) {
      const positions = this.#plain.get(key)
      if (positions) positions.push(position)
      else this.#plain.set(key, [position])
    }
  }

  regexAt(position: number): Regex {
    const pattern = this.#patterns[position] as string | Regex
    return typeof pattern === 'string' ? compilePattern(pattern, false, this.#engine) : pattern
  }

  /** Returns the position of the first pattern after `last` that matches, or -1. It keeps the captures. */
  find(scope: VariableScope, text: string, last = -1): number {
    // In PCRE, `$` also matches before a final line break.
    const key = text.endsWith('\n') ? text.slice(0, -1) : text
    const plain = this.#plain.get(key)?.find((position) => position > last) ?? -1
    const other = this.#findCompiled(scope, text, last)
    if (other >= 0 && (plain < 0 || other < plain)) {
      matchPattern(scope, this.regexAt(other), text)
      return other
    }
    if (plain >= 0) scope.captures = [key]
    return plain
  }

  #findCompiled(scope: VariableScope, text: string, last: number): number {
    const positions = this.#positions
    if (positions.length === 0) return -1
    this.#table ??= new RuleTable([
      positions.map((position) => ({
        origin: NO_ORIGIN,
        condition: byteRegex(this.regexAt(position)),
        action: passOn,
      })),
    ])
    scope.path = text
    const lastRule = last < 0 ? -1 : positions.findLastIndex((position) => position <= last)
    // A pattern never has to wait, so the result is no Promise.
    return positions[findFirstMatch(this.#table, scope, lastRule) as number] ?? -1
  }
}

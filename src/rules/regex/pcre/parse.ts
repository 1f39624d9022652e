// Parses a PCRE pattern into a tree, by recursive descent. It follows PCRE2 10.42 without UTF mode,
// and throws a PatternError for a mistake or for a feature that is not supported.
import { parseClass, readQuoted } from './classes.ts'
import { ANY_BYTE, NOT_LINE_FEED, parseEscape } from './escapes.ts'
import { Groups } from './groups.ts'
import { Reader, refuse } from './reader.ts'
import { countStates } from './states.ts'
import {
  type Anchor,
  alternativesOf,
  anchor,
  isAnchored,
  lengthOf,
  literalByte,
  type Node,
  oneOf,
} from './tree.ts'

/** The options that a pattern starts with. */
export interface PcreFlags {
  /** Whether ASCII letters match in either case. */
  ignoresCase?: boolean
  /** Whether `.` matches a line feed too. This is Apache's default. */
  dotMatchesAll?: boolean
  /** Whether `$` matches only at the end, and not before a final line feed. Apache's default too. */
  dollarEndOnly?: boolean
}

export interface ParsedPattern {
  tree: Node
  /** The name of each group by its number. */
  groups: (string | undefined)[]
  /** Whether `(?|…)` has given two groups the same number. */
  sharesNumbers: boolean
  /** Whether a match can start only where the search starts. */
  isAnchored: boolean
}

export function parsePcre(pattern: string, flags: PcreFlags): ParsedPattern {
  const parsed = new Parser(pattern, flags).parse()
  if (pattern.includes('{') && countStates(parsed.tree) > 2 * pattern.length + MAX_COPIED_STATES) {
    refuse('its counts in braces are too large: lower them, or write * or + instead')
  }
  return parsed
}

/** A count such as `{1,20}` copies what it repeats, and each copy makes a search slower. */
const MAX_COPIED_STATES = 2500
// PCRE2 has the same limits.
const MAX_COUNT = 65_535
const MAX_DEPTH = 250

/** A brace that starts no such count is literal. */
const QUANTIFIER = /[*+?]|\{(\d+)(,?)(\d*)\}/y
/** Comments, `\E` and an empty `\Q\E` may stand anywhere, even before a quantifier. */
const IGNORED = /(?:\(\?#[^)]*\)|\\E|\\Q\\E)+/y
const IGNORED_IF_EXTENDED = /(?:\(\?#[^)]*\)|\\E|\\Q\\E|[\t-\r \x85]|#[^\n]*)+/y
const GROUP_NAME = /\?(?:P?<([A-Za-z_]\w*)>|'([A-Za-z_]\w*)')/y
/** `(?i)`, `(?i-s:` or `(?^i)` after the parenthesis. The rare `(?xx)` is left out. */
const OPTION_CHANGE = /\?(?!\w*x\w*x)(?:(\^)([imnsxJU]*)|([imnsxJU]*)(?:-([imnsxJU]*))?)([:)])/y

class Parser {
  readonly #reader: Reader
  readonly #groups = new Groups()
  readonly #dollar: Anchor
  /** The letters of the options that are on, as in `(?is)`. */
  #options: string
  #depth = 0

  constructor(pattern: string, { ignoresCase, dotMatchesAll, dollarEndOnly }: PcreFlags) {
    this.#reader = new Reader(pattern)
    this.#options = (ignoresCase ? 'i' : '') + (dotMatchesAll ? 's' : '')
    this.#dollar = dollarEndOnly ? 'end' : 'last-line-end'
  }

  parse(): ParsedPattern {
    const tree = this.#parseChoice(false)
    if (this.#reader.peek()) refuse('a ")" closes no group: remove it, or write \\) to match it')
    this.#groups.resolve()
    return {
      tree,
      groups: this.#groups.names,
      sharesNumbers: this.#groups.sharesNumbers,
      isAnchored: isAnchored(tree),
    }
  }

  #has(option: string): boolean {
    return this.#options.includes(option)
  }

  /** With `sharesNumbers`, the groups of each alternative start at the same number. */
  #parseChoice(sharesNumbers: boolean): Node {
    const groups = this.#groups
    const first = groups.latest
    let highest = first
    const items: Node[] = []
    do {
      if (sharesNumbers) groups.latest = first
      items.push(this.#parseSequence())
      highest = Math.max(highest, groups.latest)
    } while (this.#reader.skip('|'))
    groups.latest = highest
    return items.length > 1 ? { kind: 'choice', items } : (items[0] as Node)
  }

  #parseSequence(): Node {
    const reader = this.#reader
    const items: Node[] = []
    let canRepeat = false
    while (true) {
      const next = this.#skipIgnored()
      if (next === '' || next === '|' || next === ')') return { kind: 'sequence', items }
      const quantifier = '*+?{'.includes(next) && reader.take(QUANTIFIER)
      if (quantifier) {
        if (!canRepeat) {
          refuse(
            `"${quantifier[0]}" has nothing to repeat: write .* for any text, or \\${next} for "${next}"`,
          )
        }
        items.push(this.#parseRepeat(items.pop() as Node, quantifier))
        canRepeat = false
      } else if (next === '\\' && reader.skip('\\Q')) {
        for (const character of readQuoted(reader))
          items.push(this.#literal(character.charCodeAt(0)))
        canRepeat = true
      } else {
        const atom = this.#parseAtom()
        if (atom) items.push(atom)
        canRepeat = atom !== undefined && atom.kind !== 'anchor'
      }
    }
  }

  /** Skips what has no meaning, and returns the character after it. */
  #skipIgnored(): string {
    const reader = this.#reader
    const next = reader.peek()
    if (this.#has('x')) reader.take(IGNORED_IF_EXTENDED)
    else if (next === '(' || next === '\\') reader.take(IGNORED)
    else return next
    return reader.peek()
  }

  #parseRepeat(body: Node, [written, lower, comma, upper]: RegExpExecArray): Node {
    let min = written === '+' ? 1 : 0
    let max = written === '?' ? 1 : Infinity
    if (lower) {
      min = Number(lower)
      max = comma ? Number(upper || Infinity) : min
      if (max < min) refuse(`the count ${written} runs backwards: put the lower number first`)
      if (Number(upper || lower) > MAX_COUNT)
        refuse(`${written} is too large: count to ${MAX_COUNT} at most`)
    }
    // PCRE2 tries a lookaround at most once more than it must.
    if (body.kind === 'lookaround' && max === Infinity) max = min + 1
    this.#skipIgnored()
    if (this.#reader.skip('+')) {
      return { kind: 'atomic', body: { kind: 'repeat', body, min, max, isLazy: false } }
    }
    return { kind: 'repeat', body, min, max, isLazy: this.#reader.skip('?') !== this.#has('U') }
  }

  /** Returns undefined for a change of options, such as `(?i)`. */
  #parseAtom(): Node | undefined {
    const character = this.#reader.next()
    switch (character) {
      case '(':
        return this.#parseGroup()
      case '[':
        return oneOf(parseClass(this.#reader, this.#has('i')))
      case '\\':
        return parseEscape(this.#reader, this.#groups, this.#has('i'))
      case '.':
        return this.#has('s') ? ANY_BYTE : NOT_LINE_FEED
      case '^':
        return anchor(this.#has('m') ? 'line-start' : 'start')
      case '$':
        return anchor(this.#has('m') ? 'line-end' : this.#dollar)
      default:
        return this.#literal(character.charCodeAt(0))
    }
  }

  #literal(byte: number): Node {
    return literalByte(byte, this.#has('i'))
  }

  /** Parses what follows `(`. */
  #parseGroup(): Node | undefined {
    const reader = this.#reader
    if (reader.look(/\*[A-Za-z:]/y))
      refuse('a verb such as (*UTF8) or (*SKIP) is not supported: remove it')
    if (reader.peek() !== '?') return this.#has('n') ? this.#parseBody() : this.#parseCapture()
    const name = reader.take(GROUP_NAME)
    if (name) return this.#parseCapture(name[1] ?? name[2])
    const change = reader.take(OPTION_CHANGE)
    if (change) return this.#changeOptions(change)
    const lookaround = reader.take(/\?(<?)([=!])/y)
    if (lookaround) return this.#parseLookaround(lookaround[1] === '<', lookaround[2] === '!')
    if (reader.skip('?>')) return { kind: 'atomic', body: this.#parseBody() }
    if (reader.skip('?|')) return this.#parseBody(this.#options, true)
    const reference = reader.take(/\?P=(\w+)\)/y)
    if (reference) return this.#groups.refer(reference[1] as string, this.#has('i'))
    if (reader.skip('?('))
      refuse('a conditional group is not supported: write each case as an alternative')
    if (reader.look(/\?(?:[R&]|P>|[+-]?\d)/y))
      refuse('calling a group is not supported: write the group out again')
    const start = reader.look(/.{0,3}/sy)?.[0]
    return refuse(`"(${start}" starts no known group: write (…), (?:…) or (?<name>…)`)
  }

  /** Parses up to the closing parenthesis, where any change of options ends. */
  #parseBody(options: string = this.#options, sharesNumbers = false): Node {
    if (++this.#depth > MAX_DEPTH) refuse(`its groups nest over ${MAX_DEPTH} deep: remove some`)
    const outerOptions = this.#options
    this.#options = options
    const body = this.#parseChoice(sharesNumbers)
    if (!this.#reader.skip(')')) refuse('a group is not closed: add ")", or write \\( to match "("')
    this.#options = outerOptions
    this.#depth--
    return body
  }

  #parseCapture(name?: string): Node {
    const group = this.#groups.open(name, this.#has('J'))
    const body = this.#parseBody()
    this.#groups.close()
    return { kind: 'capture', group, body }
  }

  #changeOptions([, caret, afterCaret, added, removed = '', end]: RegExpExecArray):
    | Node
    | undefined {
    const kept = caret ? this.#options.replace(/[imnsx]/g, '') : this.#options
    const letters = [...new Set(kept + (afterCaret ?? added))]
    const options = letters.filter((letter) => !removed.includes(letter)).join('')
    if (end === ':') return this.#parseBody(options)
    this.#options = options
    return undefined
  }

  #parseLookaround(isBehind: boolean, isNegative: boolean): Node {
    const body = this.#parseBody()
    if (
      isBehind &&
      alternativesOf(body)
        .map(lengthOf)
        .some(({ min, max }) => min !== max)
    ) {
      refuse(
        'a lookbehind has no fixed length: write each length as an alternative, as in (?<=a|bc)',
      )
    }
    return { kind: 'lookaround', body, isBehind, isNegative }
  }
}

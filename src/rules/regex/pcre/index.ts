// This folder matches the patterns of Apache and nginx, which are in the syntax of the PCRE2
// library and work on bytes (see url/bytes.ts). Start here: `compilePcre` returns a `Regex`.
//   plain.ts                      matches the simplest patterns by comparing strings
//   parse.ts, tree.ts             parse any other pattern into a tree, with the help of reader.ts,
//                                 escapes.ts, classes.ts, byte-set.ts and groups.ts
//   finder.ts                     chooses who searches for it:
//     tokens.ts, backtracking.ts    the runtime's RegExp, where that is exact and cannot stall
//     states.ts, search.ts          or else our own search, in linear time
//   prefilters.ts                 finds the text that a match needs, for the index
import { invalid } from '../../../config/checks.ts'
import { bytesToText } from '../../../url/bytes.ts'
import type { Prefilter } from '../../index/prefilter.ts'
import type { Match, Regex, RegexEngine } from '../compile.ts'
import { anchoredPrefix } from '../terms.ts'
import { findByEngine, findByRuntime } from './finder.ts'
import { type ParsedPattern, type PcreFlags, parsePcre } from './parse.ts'
import { matchPlain, type PlainPattern, parsePlain } from './plain.ts'
import { prefiltersOfPlain, prefiltersOfTree } from './prefilters.ts'
import { PatternError, refuse } from './reader.ts'
import { countStates } from './states.ts'
import { toTokens } from './tokens.ts'

export interface PcreOptions extends PcreFlags {
  /** How error messages refer to the pattern, such as "RewriteRule pattern". */
  subject: string
  /** Searches in place of the runtime's RegExp. Back-references are then refused. */
  engine?: RegexEngine
}

/**
 * Compiles a pattern that is given as a byte string, or throws a TypeError that says how to fix it.
 * A search takes linear time, unless the pattern has a back-reference. `find` then throws a 414
 * rather than take long.
 */
export function compilePcre(pattern: string, options: PcreOptions): Regex {
  try {
    return new PcreRegex(pattern, options)
  } catch (error) {
    if (!(error instanceof PatternError)) throw error
    return invalid(options.subject, bytesToText(pattern), error.message)
  }
}

/** A count such as `{1,20}` copies what it repeats. This is how many states the copies may add. */
const MAX_COPIED_STATES = 10_000

/** Only validation happens at start-up, since most rules of a long list are never tried. */
export class PcreRegex implements Regex, PcreFlags {
  readonly ignoresCase: boolean
  readonly dotMatchesAll: boolean
  readonly dollarEndOnly: boolean
  readonly #pattern: string
  readonly #plain: PlainPattern | undefined
  #parsed: ParsedPattern | undefined
  #find: Regex['find'] | undefined
  #tokens: string[] | undefined

  constructor(pattern: string, options: PcreOptions) {
    this.ignoresCase = options.ignoresCase ?? false
    this.dotMatchesAll = options.dotMatchesAll ?? false
    this.dollarEndOnly = options.dollarEndOnly ?? false
    this.#pattern = pattern
    this.#plain = parsePlain(pattern)
    if (this.#plain) return
    const parsed = this.#parse()
    const hasCounts = pattern.includes('{')
    if (hasCounts && countStates(parsed.tree) > 2 * pattern.length + MAX_COPIED_STATES) {
      refuse('its counts in braces are too large: lower them, or write * or + instead')
    }
    if (options.engine) this.#find = findByEngine(parsed, options.engine)
  }

  find(text: string, from: number): Match | null {
    if (this.#plain && !text.includes('\n')) {
      return from === 0 ? matchPlain(this.#plain, this.ignoresCase, text) : null
    }
    this.#find ??= findByRuntime(this.#parse())
    return this.#find(text, from)
  }

  /** Text that every match needs. The literals are meant for byte strings, not canonical paths. */
  prefilters(): Prefilter[] {
    if (this.#plain) return prefiltersOfPlain(this.#plain, this.ignoresCase)
    return prefiltersOfTree(this.#parse().tree)
  }

  get groups(): (string | undefined)[] {
    if (!this.#plain) return this.#parse().groups
    return this.#plain.ending === 'rest' ? [undefined, undefined] : [undefined]
  }

  /** These are for tools, and only approximate what JavaScript cannot express. */
  get tokens(): string[] {
    this.#tokens ??= toTokens(this.#parse().tree, 'tools')
    return this.#tokens
  }

  get prefix(): string | undefined {
    if (this.#plain) return this.#plain.maySkipSlash ? '' : this.#plain.text
    return anchoredPrefix(this.tokens)
  }

  get flags(): string {
    return this.ignoresCase ? 'i' : ''
  }

  get syntax(): 'javascript' {
    return 'javascript'
  }

  #parse(): ParsedPattern {
    this.#parsed ??= parsePcre(this.#pattern, this)
    return this.#parsed
  }
}

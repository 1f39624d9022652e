// This folder matches the patterns of Apache and nginx, which are in the syntax of the PCRE2
// library and work on bytes (see url/bytes.ts). Start here: `compilePcre` returns a `Regex`.
//   plain.ts, tail.ts             match a pattern that starts with literal text, at little cost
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
import { matchPlain, type PlainPattern, parsePlain, prefiltersOfPlain } from './plain.ts'
import { prefiltersOfTree } from './prefilters.ts'
import { PatternError } from './reader.ts'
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
  if (/[^\0-\xff]/.test(pattern)) {
    invalid(options.subject, pattern, 'it is not a byte string: convert it with textToBytes')
  }
  try {
    return new PcreRegex(pattern, options)
  } catch (error) {
    if (!(error instanceof PatternError)) throw error
    return invalid(options.subject, bytesToText(pattern), error.message)
  }
}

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
    const plain = parsePlain(pattern, this)
    // A tail uses the runtime's RegExp, which an engine is meant to replace.
    this.#plain = options.engine && typeof plain?.ending === 'object' ? undefined : plain
    if (this.#plain) return
    const parsed = this.#parse()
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
    const { ending } = this.#plain
    if (typeof ending === 'object') return ending.groups
    return ending === 'rest' ? [undefined, undefined] : [undefined]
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

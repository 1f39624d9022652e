// This folder compiles the regular expressions of rules, and analyses them to make matching fast
// and safe. Start here: `compileRegex` returns the `Regex` that the other files work on.
//   syntax.ts, terms.ts      split a pattern into tokens, and group the tokens into terms
//   required-text.ts         finds the text that a match needs, for the index
//   skeleton.ts              lets many similar patterns share one RegExp
//   automaton.ts, linear.ts  match a pattern in linear time
//   replace.ts               parses and applies replacements such as `/new/$1`
//   pcre/                    compiles the patterns of Apache and nginx, which match bytes

import type { Expectation } from '../../config/checks.ts'
import { invalid } from '../../config/checks.ts'
import { requireSync } from '../../http/maybe-promise.ts'
import { opensCapture, respellForPath, toJavaScript, tokenize } from './syntax.ts'
import { anchoredPrefix } from './terms.ts'

/**
 * A regular expression engine to use instead of the runtime's, usually one that runs in linear
 * time. The `RE2JS` class of the re2js package has this interface.
 */
export interface RegexEngine {
  /** Compiles a pattern in RE2's syntax. It is called once for each pattern, at start-up. */
  compile(pattern: string): {
    /** Prepares a search of the text. */
    matcher(text: string): {
      /** Searches from this offset on, and returns whether there is a match. */
      find(from: number): boolean
      /** The offset where a group of the match starts, or -1 if the group took no part. */
      start(group: number): number
      /** The offset just after a group of the match. */
      end(group: number): number
    }
  }
}

/** A compiled pattern, with what is known of its structure. */
export interface Regex {
  /** The pattern as tokens: `^/a\d+` is `^`, `/`, `a`, `\d` and `+`. */
  tokens: string[]
  flags: string
  /** A pattern that was given as a string may use Go's spellings, but a RegExp may not. */
  syntax: 'go' | 'javascript'
  /** The literal text after a leading `^`, which may be ''. Undefined if it is not anchored. */
  prefix: string | undefined
  /** The name of each group by its number, or undefined if it has none. Group 0 is the match. */
  groups: (string | undefined)[]
  /** Returns the first match at or after the offset `from`. */
  find(text: string, from: number): Match | null
  /**
   * Compiles other tokens of the same syntax. Absent unless the runtime's engine does the search.
   */
  compileVariant?(tokens: string[], flags: string): RegExp
}

/** The groups of one match. `indices` is present if the `withIndices` option asked for it. */
export type Match = ArrayLike<string | undefined> & {
  index: number
  indices?: ArrayLike<readonly [number, number] | undefined>
}

interface RegexOptions {
  /** How error messages refer to the setting, such as "rewrite rules[0] pattern". */
  subject: string
  engine?: RegexEngine
  /** The pattern will be run on canonical paths, so its literal text is percent-encoded too. */
  forPath?: boolean
  /** Matches must say where each group starts and ends. */
  withIndices?: boolean
}

/** The option check for an engine. */
export const anEngine: Expectation = [
  (value) => typeof (value as RegexEngine | null)?.compile === 'function',
  'the RE2JS class of re2js',
]

/** The option check for a pattern. */
export const aRegex: Expectation = [
  (value) => value instanceof RegExp || (typeof value === 'string' && value !== ''),
  'a RegExp, or a pattern that is not empty',
]

// Go writes flags at the start of the pattern, as in `(?i)^/old`.
const FLAGS_AND_SOURCE = /^(?:\(\?([ims]+)\))?(.*)$/s

/** Compiles a pattern, or throws a TypeError that says how to fix it. */
export function compileRegex(pattern: string | RegExp, options: RegexOptions): Regex {
  const fail = (fix: string): never => invalid(options.subject, pattern, fix)
  const isText = typeof pattern === 'string'
  const [, goFlags = '', source = ''] =
    FLAGS_AND_SOURCE.exec(isText ? pattern : pattern.source) ?? []
  // The flags d, g and y say how to search, which is decided here and not by the user.
  const flags = isText ? goFlags : pattern.flags.replace(/[dgy]/g, '')

  let tokens = tokenize(source)
  if (options.forPath) {
    checkPathTokens(tokens, fail)
    tokens = respellForPath(tokens)
  }
  // With the flag m, `^` also matches after a line break, which only a canonical path cannot have.
  const prefix = flags.includes('m') && !options.forPath ? undefined : anchoredPrefix(tokens)
  if (options.forPath && prefix && !prefix.startsWith('/')) {
    fail('every path starts with "/", so start it with "^/"')
  }
  const groupNames = tokens.filter(opensCapture).map((token) => /<(\w+)>/.exec(token)?.[1])
  const groups = [undefined, ...groupNames]

  const structure = { tokens, flags, syntax: isText ? 'go' : 'javascript', prefix, groups } as const
  try {
    if (options.engine) {
      return { ...structure, find: compileWithEngine(options.engine, tokens, flags, groups.length) }
    }
    const compileVariant = (variant: string[], variantFlags: string): RegExp =>
      toRegExp(isText ? variant.map(toJavaScript) : variant, variantFlags)
    const native = compileVariant(tokens, `g${flags}${options.withIndices ? 'd' : ''}`)
    const find: Regex['find'] = (text, from) => {
      native.lastIndex = from
      return native.exec(text)
    }
    return { ...structure, find, compileVariant }
  } catch (error) {
    return fail(`write a regular expression that compiles (${(error as Error).message})`)
  }
}

const CLASS_WITH_NON_ASCII = /^\[.*[^ -~]/s
// A negated class such as `[^ ]` is harmless.
const CLASS_WITH_SPACE = /^\[(?!\^).* /s

/** Rejects tokens that look for characters which a canonical path never has. */
function checkPathTokens(tokens: string[], fail: (fix: string) => never): void {
  if (tokens.includes('\\?')) {
    fail(
      'it sees only the path, never the query; "?" in a path is %3F. To match a query, use rewriteUri or redirectsFile, as in "Matching a query" in docs/reference/steps.md',
    )
  }
  if (tokens.some((token) => CLASS_WITH_NON_ASCII.test(token))) {
    fail('the path is percent-encoded, so write (é|è) for the class [éè]')
  }
  if (tokens.some((token) => CLASS_WITH_SPACE.test(token))) {
    fail('a space in a path is %20, so take it out of the class')
  }
}

function toRegExp(tokens: string[], flags: string): RegExp {
  const source = tokens.join('')
  // JavaScript understands `\p{…}` and `\u{…}` only with the `u` or `v` flag.
  const needsUnicodeFlag = /\\[pPu]\{/.test(source) && !/[uv]/.test(flags)
  return new RegExp(source, needsUnicodeFlag ? `${flags}u` : flags)
}

/** Returns a `find` function that searches with the engine and gives RegExp-like matches. */
export function compileWithEngine(
  engine: RegexEngine,
  tokens: string[],
  flags: string,
  groupCount: number,
): Regex['find'] {
  const goFlags = flags.replace(/[^ims]/g, '')
  const source = (goFlags ? `(?${goFlags})` : '') + tokens.join('')
  const compiled = requireSync('the engine', engine.compile(source))
  return (text, from) => {
    const matcher = compiled.matcher(text)
    if (!matcher.find(from)) return null
    const indices = Array.from({ length: groupCount }, (_, group) =>
      matcher.start(group) < 0 ? undefined : ([matcher.start(group), matcher.end(group)] as const),
    )
    const groups = indices.map((span) => span && text.slice(...span))
    return Object.assign(groups, { index: matcher.start(0), indices })
  }
}

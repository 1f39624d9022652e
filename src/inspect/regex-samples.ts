// Makes up text that a regular expression is likely to match. Lookarounds are ignored, so callers
// must test the result. Each `variant` number gives another guess, and always the same one.
//
// Samples appear in stored messages (see check/finding.ts), so a change to the
// characters or to the order of the choices here makes accepted findings come back.
import type { Regex } from '../rules/regex/compile.ts'
import { literalOf, toJavaScript } from '../rules/regex/syntax.ts'
import { isLookaround, parseTerms, splitAlternatives, type Term } from '../rules/regex/terms.ts'
import { escapeBytes } from '../url/bytes.ts'

/** Candidates for a character class. The first few are varied, and unlikely to spell a real path. */
const CHARACTERS = [...'qZ7-_/.~x1B@,abcdefghijklmnoprstuvwyzACDEFGHIJKLMNOPQRSTUVWXY02345689']
const MAX_CHOICES_PER_CLASS = 12

/** How often to repeat a quantified term, as far as its quantifier allows. */
const REPEAT_COUNTS = [3, 1, 0, 5, 2, 24]
const MAX_TEXT_LENGTH = 512

/** Variants below this number are not random: variant n takes option n of every choice. */
const SYSTEMATIC_VARIANTS = 6

/** Picks one of the options, or returns undefined if there are none. */
type Choose = <Option>(options: readonly Option[]) => Option | undefined

/** Guesses a path in which the regex finds a match. An unanchored end may get extra text. */
export function sampleRegexPath({ tokens, flags }: Regex, variant: number): string {
  const choose = createChooser(variant)
  const generated = generate(tokens, choose)
  const match = flags.includes('i') && variant % 2 === 1 ? generated.toUpperCase() : generated
  const before = tokens.includes('^') ? '' : choose(['', '/q', '/Z/7'])
  const after = tokens.includes('$') ? '' : choose(['', 'q', '/7'])
  const path = `${before}${match}${after}`
  return path.startsWith('/') ? path : `/${path}`
}

/** The bytes that a path must escape to keep them. */
const UNSAFE_IN_PATH = /[^\w!$&-/:;=@~]/g
/** A server refuses a zero byte, and merges slashes and resolves dots before it tries a pattern. */
const NEVER_REACHES_PATTERN = /\/\/|\/\.\.?(?:\/|$)|\0/
/** For a class such as `\s` that accepts none of the usual characters. Control bytes come last. */
const ALL_BYTES = Array.from({ length: 256 }, (_, i) => String.fromCharCode((i + 0x20) % 256))

/**
 * Makes up a percent-encoded path whose bytes after `prefix` a PCRE pattern matches. Returns
 * undefined if this variant's guess does not match, or is no path that a request can have.
 */
export function sampleBytePath(regex: Regex, prefix: string, variant: number): string | undefined {
  const { tokens, flags } = regex
  const choose = createChooser(variant)
  let match = generate(tokens, choose, true)
  if (flags.includes('i') && variant % 2 === 1) {
    match = match.replace(/[a-z]+/g, (letters) => letters.toUpperCase())
  }
  const before = tokens.includes('^') ? '' : choose(['', 'q', 'Z/7'])
  const after = tokens.includes('$') ? '' : choose(['', 'q', '/7'])
  // The text starts with a slash unless the prefix has taken it.
  const guess = `${before}${match}${after}`.replace(/^\/?/, prefix.endsWith('/') ? '' : '/')
  if (NEVER_REACHES_PATTERN.test(prefix + guess) || !regex.find(guess, 0)) return undefined
  return escapeBytes(prefix + guess, UNSAFE_IN_PATH, 'upper')
}

/** Guesses text that the tokens of a regular expression match as a whole. */
export const sampleText = (tokens: string[], variant: number): string =>
  generate(tokens, createChooser(variant))

function createChooser(variant: number): Choose {
  // This is the Park-Miller generator of pseudo-random numbers, seeded by the variant.
  let state = variant * 7919 + 1
  return (options) => {
    state = (state * 48271) % 2147483647
    // Taking the same option throughout reaches the extremes, such as the shortest match.
    const number = variant < SYSTEMATIC_VARIANTS ? variant : state
    return options[number % options.length]
  }
}

function generate(tokens: string[], choose: Choose, takesAnyByte = false): string {
  let text = ''
  for (const { token, inner, quantifier } of choose(branchesOf(tokens)) ?? []) {
    const count = quantifier ? chooseRepeatCount(quantifier, choose) : 1
    if (token === '^' || token === '$' || isLookaround(token)) continue
    for (let i = 0; i < count && text.length < MAX_TEXT_LENGTH; i++) {
      if (inner) text += generate(inner, choose, takesAnyByte)
      else text += literalOf(token) ?? choose(charactersOf(token, takesAnyByte)) ?? ''
    }
  }
  return text
}

// A pattern is sampled up to 120 times, and a group once more for each repeat, so both are cached.
const branchesByTokens = new WeakMap<string[], Term[][]>()
const charactersByClass = new Map<string, string[]>()

/** Returns the terms of each alternative of a pattern or a group. */
function branchesOf(tokens: string[]): Term[][] {
  const branches = branchesByTokens.get(tokens) ?? splitAlternatives(tokens).map(parseTerms)
  branchesByTokens.set(tokens, branches)
  return branches
}

function chooseRepeatCount(quantifier: string, choose: Choose): number {
  const { min, max } = parseQuantifier(quantifier)
  return Math.min(max, Math.max(min, choose(REPEAT_COUNTS) as number))
}

function parseQuantifier(quantifier: string): { min: number; max: number } {
  if (quantifier === '?') return { min: 0, max: 1 }
  // Matches `{2}`, `{2,}` and `{2,5}`.
  const [, lower, comma, upper] = /^\{(\d+)(,?)(\d*)/.exec(quantifier) ?? []
  if (!lower) return { min: quantifier === '+' ? 1 : 0, max: Infinity }
  const min = Number(lower)
  if (!comma) return { min, max: min }
  return { min, max: upper ? Number(upper) : Infinity }
}

/** Returns some characters that a class such as `\d`, `[a-f]` or `.` accepts. */
function charactersOf(token: string, takesAnyByte: boolean): string[] {
  const characters = charactersByClass.get(token) ?? findCharacters(token, CHARACTERS)
  charactersByClass.set(token, characters)
  return characters.length === 0 && takesAnyByte ? findCharacters(token, ALL_BYTES) : characters
}

function findCharacters(token: string, candidates: string[]): string[] {
  try {
    const characterClass = new RegExp(`^${toJavaScript(token)}$`)
    const accepted = candidates.filter((character) => characterClass.test(character))
    return accepted.slice(0, MAX_CHOICES_PER_CLASS)
  } catch {
    // The token is not a valid regular expression on its own.
    return []
  }
}

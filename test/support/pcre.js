// Random PCRE patterns and texts, over so few bytes that many of them match.
import * as fc from 'fast-check'
import { compilePcre } from '../../src/rules/regex/pcre/index.ts'
import { glued } from './random.js'

const words = (text) => text.split(' ')
const oneOf = (items) => fc.constantFrom(...items)
const joined = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''))

const LITERALS = [...words('a a a b b ab A / / 1 - \\. \\/ \\? \xe9'), '\\ ']
const ONE_BYTE = words(
  String.raw`. . . [ab] [^/] [^a] \w \W \d \s \S \h \v \N \R \n \x61 \x{41} \141 \xc9 []a] [a-] [[:upper:]] [[:^lower:]] [^[:alpha:]1] [\Q.-\E] \Qa.\E { } ]`,
)
const UNREPEATABLE = [
  ...words(String.raw`^ $ $ \A \z \Z \b \B (?i) (?-i) (?s) (?m) (?x) (?U) (?^) (?#a) | |`),
  ...words('(?<=a) (?<!a|b/) (?<=(.))'),
  ' ',
]
const REFERENCES = words(String.raw`\1 \2 \g1 \g{-1} \k<n> (?P=n)`)
const GROUPS = words("( ( ( ( (?: (?: (?> (?= (?! (?i: (?-i: (?| (?<n> (?'m'")
const QUANTIFIERS = words('? ? * * + + ?? *? +? ?+ *+ ++ {2} {0,2} {1,2}? {2,} {0}')
const quantifiers = fc.oneof(fc.constant(''), oneOf(QUANTIFIERS))

const { sequence } = fc.letrec((tie) => ({
  term: fc.oneof(
    { maxDepth: 3 },
    { weight: 8, arbitrary: joined(oneOf(LITERALS), fc.oneof(fc.constant(''), quantifiers)) },
    { weight: 6, arbitrary: joined(oneOf(ONE_BYTE), quantifiers) },
    { weight: 4, arbitrary: oneOf(UNREPEATABLE) },
    { weight: 1, arbitrary: oneOf(REFERENCES) },
    {
      weight: 8,
      arbitrary: joined(
        oneOf(GROUPS),
        tie('sequence'),
        fc.oneof(fc.constant(''), joined(fc.constant('|'), tie('sequence'))),
        fc.constant(')'),
        quantifiers,
      ),
    },
  ),
  sequence: fc.array(tie('term'), { maxLength: 3 }).map((terms) => terms.join('')),
}))

/** A few of these are invalid, for example because they refer to a group that they lack. */
export const pcrePatterns = joined(oneOf(['', '', '^', '^a']), sequence, oneOf(['', '$']))

/** Patterns that are plain, or nearly so. */
export const plainPatterns = joined(
  oneOf(['^', '^', '^/?', '^\\/?', '^/??', '']),
  glued([...LITERALS, '\\\\', '#', '\n'], 2),
  oneOf([
    '',
    '$',
    '/?$',
    '\\/?$',
    '/?',
    '(.*)',
    '(.*)$',
    '?$',
    '(.*)/',
    '(?#a)*',
    '(a|b)+',
    '.|b',
    '(?<=a).',
    '(?i)a',
  ]),
)

export const byteTexts = glued([...'aaaabbb///A1.-? \n\r\\#\xe9\xc9\xa0', 'ab'], 6)

export const pcreFlags = fc.record({
  ignoresCase: fc.boolean(),
  dotMatchesAll: fc.boolean(),
  dollarEndOnly: fc.boolean(),
})

/** Pieces of syntax in any order, which is mostly invalid. */
export const syntaxSoup = glued(
  words(
    String.raw`a b 1 8 - , : ^ $ . | ( ( ) ) [ [ ] ] { } {1} {2,1} {1,} * + ? \ \ \Q \E \x \0 \c \b \d \k \g \o \p \N (? (?: (?i (?x) (?# (?< (?<= (?P < > = # [: :] [:alpha:] L`,
  ),
  6,
)

/** Compiles a pattern, or returns undefined if it is refused in the usual way. */
export function tryPcre(pattern, options) {
  try {
    return compilePcre(pattern, { subject: 'pattern', ...options })
  } catch (error) {
    if (!error.message.startsWith('Invalid pattern')) throw error
    return undefined
  }
}

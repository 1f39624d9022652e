// Reads regular expressions in JavaScript's and Go's spellings, as lists of tokens.
import { canonicalEscapes } from '../../url/path.ts'

const TOKEN = new RegExp(
  [
    /\\Q.*?(?:\\E|$)/, // quoted text
    /\\(?:[xupP]\{[^}]*\}|[pP]\w|x[\dA-Fa-f]{2}|u[\dA-Fa-f]{4}|k<\w+>|.)/, // an escape
    /\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]/, // a class
    /\(\?(?:P?<\w+>|<?[=!]|[A-Za-z-]*[:)])/, // the start of a special group
    /\{\d+(?:,\d*)?\}/, // a count
    /%[\dA-Fa-f]{2}|./,
  ]
    .map((part) => part.source)
    .join('|'),
  'gsu',
)

const quote = (text: string): string[] =>
  [...text].map((it) => it.replace(/[$()*+.?[-^{-}]/, '\\$&'))

export const tokenize = (source: string): string[] =>
  (source.match(TOKEN) ?? []).flatMap((token) => {
    if (token.startsWith('\\Q')) return quote(token.replace(/^\\Q|\\E$/g, ''))
    if (token === '\\A') return '^'
    return token === '\\z' ? '$' : token
  })

export const isQuantifier = (token = ''): boolean => /^(?:[*+?]|\{\d.*)$/.test(token)

/** The text that a token stands for, if it is a plain one. */
export const literalOf = (token = ''): string | undefined =>
  /^(?:[^$()*+.?[\\^|]|%..)$/su.test(token) ? token : /^\\([^A-Za-z\d])$/su.exec(token)?.[1]

/** Respells literal text as the canonical path has it, so that `^/café` fits `/caf%C3%A9`. */
export const respellForPath = (tokens: string[]): string[] =>
  tokens.flatMap((token, i) => {
    const literal = literalOf(token)
    if (!literal || literal === '%') return token
    const respelled = canonicalEscapes(literal)
    if (respelled === literal) return literal.length === 3 ? [...literal] : token
    return isQuantifier(tokens[i + 1]) ? ['(?:', ...quote(respelled), ')'] : quote(respelled)
  })

const POSIX_CLASSES: Record<string, string> = {
  alnum: '0-9A-Za-z',
  alpha: 'A-Za-z',
  ascii: '\\x00-\\x7f',
  blank: '\\t ',
  cntrl: '\\x00-\\x1f\\x7f',
  digit: '0-9',
  graph: '!-~',
  lower: 'a-z',
  print: ' -~',
  punct: '!-/:-@\\[-`{-~',
  space: '\\t-\\r ',
  upper: 'A-Z',
  word: '\\w',
  xdigit: '0-9A-Fa-f',
}

/** One token in JavaScript's spelling. Throws a SyntaxError for one that has none. */
export const toJavaScript = (token: string): string =>
  token
    .replace('(?P<', '(?<')
    .replace(/^(\[\^?)\](?=.)/, '$1\\]')
    .replace(/\[:(\^?\w+):\]|\\[pPx]\{[^}]*\}|\\[pP]\w|\\./gs, (part, posix) => {
      const [, letter = '', argument = ''] = /^\\(.)\{?([^}]*)/s.exec(part) ?? []
      if (posix && Object.hasOwn(POSIX_CLASSES, posix)) return POSIX_CLASSES[posix] as string
      if (letter === 'x' && argument) return `\\u{${argument}}`
      // Go names a script without saying that it is one.
      if (/p/i.test(letter)) return `\\${letter}{${argument.replace(/^[A-Z][a-z]{2,}$/, 'sc=$&')}}`
      // JavaScript would take an escape that it does not know for the bare letter.
      if (posix || /[aeghijlmoqyzACE-RTUVX-Z]/.test(letter)) {
        throw new SyntaxError(`${part} is not supported`)
      }
      return /[^\w\x80-\uffff]|_/.test(letter)
        ? `\\x${letter.charCodeAt(0).toString(16).padStart(2, '0')}`
        : part
    })

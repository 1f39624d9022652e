// Splits a directive's arguments into words, and reads the kinds of word that many directives take.
import { rejectRule } from '../../reading/invalid-rule.ts'

// `\s` is not used, because in a byte string it would match the second byte of `à`.
const WORD = /"((?:\\.|[^"])*)"?|'((?:\\.|[^'])*)'?|[^ \t]+/gs
const REWRITE_WORD = /"([^"]*)"?|'([^']*)'?|(?:\\[ \t]|[^ \t])+/g

/** Words with one space between them and nothing to unescape. A long list has only these. */
const PLAIN_WORDS = /^(?!.* {2})[^"'\\\t ][^"'\\\t]*(?<! )$/s

/** Splits at spaces outside quotes. A backslash escapes only a backslash and the word's own quote. */
export const splitWords = (args: string): string[] =>
  PLAIN_WORDS.test(args)
    ? args.split(' ')
    : Array.from(args.matchAll(WORD), ([word, doubleQuoted, singleQuoted]) => {
        if (doubleQuoted !== undefined) return doubleQuoted.replace(/\\([\\"])/g, '$1')
        if (singleQuoted !== undefined) return singleQuoted.replace(/\\([\\'])/g, '$1')
        return word.replaceAll('\\\\', '\\')
      })

/** mod_rewrite splits differently: it keeps every backslash, and `\ ` does not end a word. */
export const splitRewriteWords = (args: string): string[] =>
  args && !/["'\t]|[\\ ] |^ | $/.test(args)
    ? args.split(' ')
    : Array.from(args.matchAll(REWRITE_WORD), ([word, double, single]) => double ?? single ?? word)

/** Splits the arguments, and rejects too few or too many. `usage` is an example of the directive. */
export function takeWords(
  args: string,
  least: number,
  most: number,
  usage: string,
): [string, ...string[]] {
  const words = splitWords(args)
  if (words.length > most && words.some((word) => word.startsWith('#'))) {
    rejectRule('Apache has no comments after a directive: move the comment to a line of its own')
  }
  if (words.length < least || words.length > most) rejectRule(`write it as ${usage}`)
  return words as [string, ...string[]]
}

/** Reads the first word, which must be one of the choices in any letter case. */
export function takeChoice<Choice extends string>(args: string, ...choices: Choice[]): Choice {
  const word = splitWords(args)[0]?.toLowerCase()
  const choice = choices.find((candidate) => candidate === word)
  return choice ?? rejectRule(`write one of these after the name: ${choices.join(', ')}`)
}

export const takeOnOff = (args: string): boolean => takeChoice(args, 'on', 'off') === 'on'

/** Splits at the first separator. The second part is undefined if there is none. */
export function splitOnce(text: string, separator: string): [string, string | undefined] {
  const index = text.indexOf(separator)
  return index < 0 ? [text, undefined] : [text.slice(0, index), text.slice(index + 1)]
}

export const hasWildcard = (text: string): boolean => /[*?]|\[.*\]/.test(text)

/** Translates shell wildcards to an unanchored pattern. `anyByte` is what `?` stands for. */
export const wildcardsToPattern = (text: string, anyByte = '[^/]'): string =>
  text.replace(/\[[!^]?[^\]]+\]|\\?[^\w/\x80-\xff]/g, (token) => {
    if (token === '*') return `${anyByte}*`
    if (token === '?') return anyByte
    return token.length > 2 ? token.replace(/^\[!/, '[^') : `\\${token.at(-1)}`
  })

// This folder reads the text of a config. This file splits it into a tree of directives, and knows
// nothing of their meaning. includes.ts fills in `${NAME}` and `include`, stock-files.ts has the files
// that come with nginx, and values.ts parses arguments such as `on`, `10m` and `1h30m`.
import { bytesToText } from '../../../url/bytes.ts'

/** A statement such as `root /srv;` or `location / { … }`. Its words are byte strings. */
export interface Directive {
  name: string
  args: string[]
  /** The directives between its braces, if it has any braces. */
  block: Directive[] | undefined
  /** The name of the included file that it stands in. Undefined in the main file. */
  file: string | undefined
  line: number
  /** Why it cannot be loaded, if that was clear while its file was read. */
  problem?: string
}

/** Real configs nest about five deep. The limit keeps every walk of the tree within the stack. */
const MAX_DEPTH = 50

// As in nginx, `#`, `}` and quotes are special only at the start of a word, and `${` opens no block.
const BARE_TEXT = /[^ \t\r\n;{\\$]*/y
const ESCAPES: Record<string, string> = { t: '\t', r: '\r', n: '\n' }

const unescapeWord = (word: string): string =>
  word.includes('\\') ? word.replace(/\\(["'\\trn])/g, (_, mark) => ESCAPES[mark] ?? mark) : word

/**
 * Parses one file, given as a byte string. Broken syntax leaves the extent of every block in doubt,
 * so the result is then one directive with a `problem`.
 */
export function parseDirectives(text: string, file: string | undefined): Directive[] {
  const top: Directive[] = []
  const open: Directive[] = []
  let siblings = top
  let current: Directive | undefined
  let line = 1

  const broken = (problem: string, where = current): Directive[] => [
    { name: '', args: [], file, line, ...where, block: [], problem },
  ]

  for (let at = 0; at < text.length; ) {
    const mark = text[at]
    if (mark === ' ' || mark === '\n' || mark === '\t' || mark === '\r') {
      if (mark === '\n') line++
      at++
    } else if (mark === '#') {
      at = text.indexOf('\n', at)
      if (at < 0) break
    } else if (mark === ';' || mark === '{') {
      if (!current) return broken(`a "${mark}" has no directive before it: remove it`)
      if (mark === '{' && open.length >= MAX_DEPTH) {
        return broken(`blocks are nested more than ${MAX_DEPTH} deep: flatten them`)
      }
      siblings.push(current)
      if (mark === '{') {
        open.push(current)
        siblings = current.block = []
      }
      current = undefined
      at++
    } else if (mark === '}') {
      if (current)
        return broken('it does not end: add a ";", or put a pattern with braces in quotes')
      if (!open.pop()) return broken('a "}" closes no block: remove it')
      siblings = open.at(-1)?.block ?? top
      at++
    } else {
      const isQuoted = mark === '"' || mark === "'"
      const end = isQuoted ? findClosingQuote(text, at) : findEndOfWord(text, at)
      if (end < 0) return broken(`a quote is never closed: add the closing ${mark}`)
      const written = text.slice(isQuoted ? at + 1 : at, end)
      const word = unescapeWord(written)
      if (!current) current = { name: word, args: [], block: undefined, file, line }
      // An array that grows by `push` reserves room for 17 items, which adds up in a long map.
      else if (current.args.length === 0) current.args = [word]
      else current.args.push(word)
      if (isQuoted) line += written.split('\n').length - 1
      at = isQuoted ? end + 1 : end
      if (isQuoted && /[^ \t\r\n;{)]/.test(text[at] ?? '')) {
        return broken('text follows a closing quote: add a space or a ";", or escape the quote')
      }
    }
  }
  if (current) return broken('it does not end: add a ";"')
  return open.length > 0 ? broken('its block is never closed: add a "}"', open.at(-1)) : top
}

function findClosingQuote(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === text[start]) return at
    if (text[at] === '\\') at++
  }
  return -1
}

function findEndOfWord(text: string, start: number): number {
  for (let at = start; at < text.length; ) {
    BARE_TEXT.lastIndex = at
    BARE_TEXT.test(text)
    at = BARE_TEXT.lastIndex
    if (text[at] === '\\' || text.startsWith('${', at)) at += 2
    else if (text[at] === '$') at++
    else return at
  }
  return text.length
}

/** Returns a directive as one line of text, without its block. */
export function textOf({ name, args }: Directive): string {
  const quote = (word: string): string => (/^[^\s;]+$/.test(word) ? word : `"${word}"`)
  return bytesToText(
    [name, ...args]
      .map(quote)
      .join(' ')
      .replace(/[\t\r\n]+ */g, ' '),
  )
}

/** The blocks whose lines are data, and not directives. */
export const hasEntries = ({ name }: Directive): boolean =>
  name === 'map' || name === 'geo' || name === 'types' || name === 'split_clients'

/** Lists the directives at every depth, parents first. It leaves out the entries of a `map`. */
export function flatten(directives: readonly Directive[], all: Directive[] = []): Directive[] {
  for (const directive of directives) {
    all.push(directive)
    if (directive.block && !hasEntries(directive)) flatten(directive.block, all)
  }
  return all
}

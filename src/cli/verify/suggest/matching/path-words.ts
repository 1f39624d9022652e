// Reduces a path to the parts by which it is compared with other paths. These parts leave out
// spelling, so `/Docs/Quick_Start.php` and `/docs/quickstart/` get the same key.
import { decodeLeniently } from '../../../../url/percent-encoding.ts'

export interface ParsedPath {
  /** The path that was parsed. */
  path: string
  /** The segments without letter case, accents, punctuation and a page's extension. */
  segments: string[]
  /** The segments joined, as in `/docs/quickstart`. The home page has the empty key. */
  key: string
  /** The last segment. */
  name: string
  /** The extension of a file that is not a page, such as `pdf`. A page has the empty string. */
  extension: string
  nameWords: string[]
  folderWords: string[]
}

/** The extensions of pages that a server makes up on each request. */
export const SCRIPT_EXTENSION: RegExp = /\.(?:php\d?|aspx?|jsp|cfm|cgi|pl|do)$/i

const PAGE_EXTENSION = /\.(?:[sx]?html?|mdx?|markdown|rst|adoc)$/i
const FILE_EXTENSION = /(?<=.)\.([a-z][a-z\d]{1,4}|7z)$/i
const INDEX_NAME = /^(?:_?index|readme|default(?=\.))(?:\.|$)/i

/** Chinese, Japanese and Thai put no space between words. */
const UNSPACED_SCRIPT = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u

/** Words count as the same if they start with this many equal letters, in whatever language. */
const STEM_LENGTH = 5

/** Parses a URL's path, which may be percent-encoded. */
export function parsePath(path: string): ParsedPath {
  const texts = path.split('/').filter(Boolean).map(decodeLeniently)
  const last = texts.pop() ?? ''
  const stem = last.replace(PAGE_EXTENSION, '').replace(SCRIPT_EXTENSION, '')
  const isFile = stem === last && !path.endsWith('/')
  const extension = (isFile && FILE_EXTENSION.exec(last)?.[1]?.toLowerCase()) || ''
  const isIndex = INDEX_NAME.test(last) && !stem.includes('.')
  if (stem && !isIndex) texts.push(stem)

  const segments = texts.map(normalizeSegment)
  const nameText = texts.pop() ?? ''
  return {
    path,
    segments,
    key: keyOf(segments),
    name: segments.at(-1) ?? '',
    extension,
    nameWords: wordsOf(extension ? nameText.slice(0, -extension.length) : nameText),
    folderWords: texts.flatMap(wordsOf),
  }
}

export const keyOf = (segments: string[]): string =>
  segments.length > 0 ? `/${segments.join('/')}` : ''

/** Counts the segments that two paths both end in. */
export function countSharedTail({ segments: a }: ParsedPath, { segments: b }: ParsedPath): number {
  let count = 0
  while (count < a.length && a.at(-1 - count) === b.at(-1 - count)) count++
  return count
}

/** Splits text into the stems of its words: `Upgrading Clusters` gives `upgra` and `clust`. */
export function wordsOf(text: string): string[] {
  const spaced = text.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
  const words = fold(spaced).match(/[\p{L}\p{M}\p{N}]+/gu) ?? []
  return words.flatMap((word) => (UNSPACED_SCRIPT.test(word) ? pairsOf(word) : stemOf(word)))
}

/** Drops separators, except between digits, where `1.12` and `11.2` must stay apart. */
const normalizeSegment = (text: string): string =>
  fold(text)
    .replace(/(?<=\d)[\s._-]+(?=\d)/g, '\0')
    .replace(/[\s_'’,:-]|\+(?=[\p{L}\d])/gu, '')
    .replaceAll('/', '%2F') || text

/** Removes letter case and the accents of Latin, Greek and Cyrillic letters. */
const fold = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase()

/** A word with a digit is an identifier, so it is kept whole. */
const stemOf = (word: string): string =>
  /\d/.test(word) ? word : word.replace(/(?<=...)(?:ing|e?s|e)$/, '').slice(0, STEM_LENGTH)

/** Pairs of adjacent characters stand in for words, as they do in search engines. */
function pairsOf(text: string): string[] {
  const characters = [...text]
  if (characters.length === 1) return characters
  return characters.slice(1).map((character, index) => characters[index] + character)
}

/** Whether one letter was added, dropped, replaced or swapped with its neighbour. */
export function isTypoOf(a: string, b: string): boolean {
  // Short names and numbers that differ by one character are different things: `v1` and `v2`.
  if (a === b || Math.min(a.length, b.length) < STEM_LENGTH) return false
  let start = 0
  while (a[start] === b[start]) start++
  if (/\d/.test(a.charAt(start) + b.charAt(start))) return false
  const restMatches = (skipA: number, skipB: number): boolean =>
    a.slice(start + skipA) === b.slice(start + skipB)
  const isSwap = a[start] === b[start + 1] && a[start + 1] === b[start] && restMatches(2, 2)
  return restMatches(1, 0) || restMatches(0, 1) || restMatches(1, 1) || isSwap
}

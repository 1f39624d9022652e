import { decodeLeniently } from './decode.ts'
import { mergeSlashes } from './path.ts'

/** A path as Caddy's matchers read it, with the way back to what was sent. */
export interface DecodedPath {
  text: string
  /** For each position of `text`, the percent-encoded text that it came from. */
  sources: string[]
}

interface Character {
  text: string
  source: string
}

// One character: a UTF-8 sequence of escapes, any other escape, or a plain one.
const CHARACTER = /%[CD].%[89AB].|%E.(?:%[89AB].){2}|%F[0-4](?:%[89AB].){3}|%..|./g

function joined(characters: Character[]): DecodedPath {
  return {
    text: characters.map(({ text }) => text).join(''),
    sources: characters.flatMap(({ text, source }) => [
      source,
      ...Array<string>(text.length - 1).fill(''),
    ]),
  }
}

const charactersOf = (encoded: string): Character[] =>
  (encoded.match(CHARACTER) ?? []).map((source) => ({
    text: source.length > 1 ? decodeLeniently(source) : source,
    source,
  }))

export const decodePath = (encoded: string): DecodedPath => joined(charactersOf(encoded))

/** Decodes, and then resolves the dots and merges the slashes that decoding brought to light. */
export function decodeAndClean(encoded: string, mergesSlashes: boolean): DecodedPath {
  // Each segment starts with its slash.
  const segments: Character[][] = []
  for (const character of charactersOf(encoded)) {
    if (character.text === '/') segments.push([])
    segments.at(-1)?.push(character)
  }
  const kept: Character[][] = []
  segments.forEach((segment, i) => {
    const text = segment.length > 3 ? undefined : joined(segment).text
    const isSurplus = text === '/' && mergesSlashes && i < segments.length - 1
    if (text === '/..') kept.pop()
    else if (text !== '/.' && !isSurplus) kept.push(segment)
  })
  return kept.length > 0 ? joined(kept.flat()) : decodePath('/')
}

/** Lower case at the same positions: the few letters whose lower case is longer stay. */
export const foldCase = (text: string): string =>
  text.replace(/[A-Z]|[^\0-\x7f]/gu, (letter) =>
    letter.toLowerCase().length === letter.length ? letter.toLowerCase() : letter,
  )

/** Caddy's cleaning. A canonical path has no dot segments, so only the slashes are left to do. */
export const cleanedFor = (pattern: string, path: string): string =>
  pattern.includes('//') ? path : mergeSlashes(path)

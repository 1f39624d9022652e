// Long lists of patterns mostly differ in one piece of text. With that text cut out they can share
// one compiled RegExp, where thousands of their own would not stay in the processor's cache.
import type { Match, Regex } from './compile.ts'
import { isClear } from './required-text.ts'
import { alternatives, isLookaround, literalRuns, termsOf } from './terms.ts'

// No canonical path holds it, so in a path it can only be matched where the pattern has it.
const MARK = '\0'

/**
 * A pattern as its own text, and a RegExp with a mark in that place. If the text starts the path,
 * the RegExp is sticky instead, and is for what follows.
 */
export interface Skeleton {
  text: string
  shared: RegExp
}

interface Cut {
  text: string
  tokens: string[]
  flags: string
  /** The same for cuts that can share. */
  key: string
}

function cutsOf(regex: Regex): Cut[] {
  const { tokens, flags, compileVariant } = regex
  // These would see the mark instead of the text.
  const looksAround = tokens.some((token) => isLookaround(token) || /^\\b$/i.test(token))
  const canBeCut = compileVariant && isClear(regex) && !flags.includes('i') && !looksAround
  if (!canBeCut || alternatives(tokens).length > 1) return []
  const terms = termsOf(tokens)
  return literalRuns(terms).map(({ text, first }) => {
    // In a pattern for paths, each character of a run is one token.
    const start = terms[first]?.at as number
    const tail = tokens.slice(start + text.length)
    const cut =
      start === 1 && tokens[0] === '^'
        ? { tokens: tail, flags: `${flags}y` }
        : { tokens: [...tokens.slice(0, start), MARK, ...tail], flags }
    return { text, ...cut, key: `${regex.syntax} ${cut.flags} ${cut.tokens.join('')}` }
  })
}

/** For each pattern, the skeleton that it shares with the most others, if it shares one. */
export function skeletonsOf(regexes: Regex[]): (Skeleton | undefined)[] {
  const cutsByRegex = regexes.map(cutsOf)
  const users = new Map<string, number>()
  for (const { key } of cutsByRegex.flat()) users.set(key, (users.get(key) ?? 0) + 1)
  const usersOf = ({ key }: Cut): number => users.get(key) as number
  const compiled = new Map<string, RegExp | undefined>()

  return cutsByRegex.map((cuts, i) => {
    const [best] = cuts.sort((a, b) => usersOf(b) - usersOf(a))
    if (!best || usersOf(best) < 2) return undefined
    const shared = compiled.get(best.key) ?? regexes[i]?.compileVariant?.(best.tokens, best.flags)
    compiled.set(best.key, shared)
    return shared && { text: best.text, shared }
  })
}

/** For a skeleton with a mark: the first match, or undefined if the path has the text twice and leaves it in doubt. */
export function matchAround(text: string, shared: RegExp, path: string): Match | null | undefined {
  const at = path.indexOf(text)
  if (at < 0) return null
  if (path.includes(text, at + 1)) return undefined
  const match = shared.exec(path.slice(0, at) + MARK + path.slice(at + text.length))
  // The text stands outside all groups, so only the whole match has the mark.
  if (match) match[0] = path.slice(match.index, match.index + match[0].length - 1 + text.length)
  return match
}

/** For a sticky skeleton. Its text is compared last, so that a miss does not have to fetch it. */
export function matchAfter(
  start: string,
  length: number,
  tail: RegExp,
  path: string,
): Match | null {
  tail.lastIndex = length
  const match = tail.exec(path)
  // Quicker than `startsWith`, which V8 runs one character at a time.
  if (!match || path.slice(0, length) !== start) return null
  match[0] = path.slice(0, tail.lastIndex)
  match.index = 0
  return match
}

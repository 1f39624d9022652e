// The structure of a regular expression, one level at a time.
import { isQuantifier, literalOf } from './syntax.ts'

/** One character, class, anchor or group, with its quantifier. */
export interface Term {
  /** For a group, its opening. */
  token: string
  /** The tokens within a group. */
  inner: string[] | undefined
  quantifier: string | undefined
  isLazy: boolean
  /** The position of its first token. */
  at: number
}

// `(?i)` is whole in itself.
const opensGroup = (token: string): boolean => token.startsWith('(') && !token.endsWith(')')

export const isLookaround = (token: string): boolean => /^\(\?<?[=!]$/.test(token)

/** Splits at each `|` that stands outside all groups. */
export function alternatives(tokens: string[]): string[][] {
  const found: string[][] = [[]]
  let depth = 0
  for (const token of tokens) {
    if (opensGroup(token)) depth++
    if (token === ')') depth--
    if (token === '|' && depth === 0) found.push([])
    else found.at(-1)?.push(token)
  }
  return found
}

function closingIndex(tokens: string[], opening: number): number {
  let depth = 0
  for (let i = opening; i < tokens.length; i++) {
    if (opensGroup(tokens[i] as string)) depth++
    if (tokens[i] === ')' && --depth === 0) return i
  }
  return tokens.length
}

/** The terms of one alternative. */
export function termsOf(tokens: string[]): Term[] {
  const terms: Term[] = []
  for (let at = 0; at < tokens.length; ) {
    const token = tokens[at] as string
    const isGroup = opensGroup(token)
    let end = (isGroup ? closingIndex(tokens, at) : at) + 1
    const inner = isGroup ? tokens.slice(at + 1, end - 1) : undefined
    const quantifier = isQuantifier(tokens[end]) ? tokens[end++] : undefined
    const isLazy = quantifier !== undefined && tokens[end] === '?'
    terms.push({ token, inner, quantifier, isLazy, at })
    at = isLazy ? end + 1 : end
  }
  return terms
}

/** Literal text that stands once, and where its first term is among the others. */
export interface Run {
  text: string
  first: number
}

export function literalRuns(terms: Term[]): Run[] {
  const runs: Run[] = []
  let open: Run | undefined
  terms.forEach(({ token, quantifier }, first) => {
    const literal = quantifier ? undefined : literalOf(token)
    if (!literal) open = undefined
    else if (open) open.text += literal
    else runs.push((open = { text: literal, first }))
  })
  return runs
}

/** The text that every match starts the subject with, or undefined if it may match anywhere. */
export function anchoredPrefix(tokens: string[]): string | undefined {
  if (tokens[0] !== '^' || alternatives(tokens).length > 1) return undefined
  const [run] = literalRuns(termsOf(tokens))
  return run?.first === 1 ? run.text : ''
}

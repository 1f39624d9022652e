// A regular expression as a graph of states, for a search that never tries one place twice.
import type { Regex } from './compile.ts'
import { isClear } from './required-text.ts'
import { alternatives, isLookaround, type Term, termsOf } from './terms.ts'

/** Undefined is the end, which is a match. */
export type State = Atom | Fork | Mark | undefined

/** One character, or an assertion. */
interface Atom {
  kind: 'atom'
  sticky: RegExp
  next: State
}

export interface Fork {
  kind: 'fork'
  number: number
  preferred: State
  other: State
}

/** Group n starts at mark 2n, and ends at mark 2n + 1. */
interface Mark {
  kind: 'mark'
  number: number
  next: State
}

export interface Automaton {
  start: State
  forks: number
}

// A count is spelled out as that many states.
const MAX_COUNT = 64

const isCapture = (token: string): boolean => /^\((?:\?P?<\w+>)?$/.test(token)

function boundsOf(quantifier = '{1}'): [least: number, most: number] {
  const [, least, comma, most] = /^\{(\d+)(,?)(\d*)/.exec(quantifier) ?? []
  if (least) return [Number(least), Number(comma ? most || Infinity : least)]
  return [Number(quantifier === '+'), quantifier === '?' ? 1 : Infinity]
}

const mayBeEmpty = ({ token, inner }: Term): boolean =>
  isLookaround(token) ||
  /^(?:[$^]|\\b)$/i.test(token) ||
  alternatives(inner ?? [token]).some(
    (branch) =>
      inner && termsOf(branch).every((it) => !boundsOf(it.quantifier)[0] || mayBeEmpty(it)),
  )

/** Engines have rules of their own for an empty round of a loop, and for what a loop captures. */
function isExact(term: Term): boolean {
  const { token, inner, quantifier } = term
  const [least, most] = boundsOf(quantifier)
  if (quantifier && mayBeEmpty(term)) return false
  const count = most === Infinity ? least : most
  if (count > (inner ? 1 : MAX_COUNT)) return false
  if ((most > 1 || isLookaround(token)) && inner?.some(isCapture)) return false
  return !inner || alternatives(inner).flatMap(termsOf).every(isExact)
}

/** Undefined for a pattern that only the runtime's engine can match, as one with `\1`. */
export function automatonOf(regex: Regex): Automaton | undefined {
  const { compileVariant, flags, prefix } = regex
  if (!compileVariant || prefix === undefined || !isClear(regex)) return undefined
  if (!termsOf(regex.tokens).every(isExact)) return undefined
  let [forks, groups] = [0, 0]
  const atoms = new Map<string, RegExp>()

  const fork = (preferred: State, other: State): Fork => ({
    kind: 'fork',
    number: forks++,
    preferred,
    other,
  })

  const choice = (tokens: string[], next: State): State =>
    alternatives(tokens)
      .map((branch) => termsOf(branch).reduceRight((rest, term) => repeated(term, rest), next))
      .reduceRight((other, preferred) => fork(preferred, other))

  function once({ token, inner }: Term, next: State): State {
    if (!inner || isLookaround(token)) {
      const tokens = inner ? [token, ...inner, ')'] : [token]
      const key = tokens.join('')
      const sticky = atoms.get(key) ?? (compileVariant?.(tokens, `${flags}y`) as RegExp)
      atoms.set(key, sticky)
      return { kind: 'atom', sticky, next }
    }
    if (token === '(?:') return choice(inner, next)
    const number = 2 * Number(token.slice(3, -1))
    return { kind: 'mark', number, next: choice(inner, { kind: 'mark', number: number + 1, next }) }
  }

  function repeated(term: Term, next: State): State {
    let [least, most] = boundsOf(term.quantifier)
    const [again, onward] = term.isLazy
      ? (['other', 'preferred'] as const)
      : (['preferred', 'other'] as const)
    const optional = (round: State): Fork =>
      Object.assign(fork(undefined, undefined), { [again]: round, [onward]: next })
    let state = next
    if (most === Infinity) {
      const loop = optional(undefined)
      loop[again] = once(term, loop)
      state = least-- > 0 ? loop[again] : loop
    } else {
      while (most-- > least) state = optional(once(term, state))
    }
    while (least-- > 0) state = once(term, state)
    return state
  }

  // States are made from the end backwards, so each group is first named by its number.
  const numbered = regex.tokens.map((token) => (isCapture(token) ? `(?<${++groups}>` : token))
  const start = choice(numbered, undefined)
  return { start, forks }
}

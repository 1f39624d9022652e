// Makes up paths that a regular expression matches.
import type { Regex } from '../../rules/regex/compile.ts'
import { literalOf, toJavaScript } from '../../rules/regex/syntax.ts'
import { alternatives, isLookaround, termsOf } from '../../rules/regex/terms.ts'

const CHARACTERS = [...'qZ7-_/.~x1B@,abcdefghijklmnoprstuvwyzACDEFGHIJKLMNOPQRSTUVWXY02345689']

/** Picks one of `count` choices. */
type Choose = (count: number) => number

function chooser(variant: number): Choose {
  let state = variant * 7919 + 1
  // The first variants take the same choice throughout, and so reach the extremes.
  return (count) => {
    state = (state * 48271) % 2147483647
    return (variant < 6 ? variant : state) % count
  }
}

function repeats(quantifier: string, choose: Choose): number {
  const [, least, comma, most] = /^\{(\d+)(,?)(\d*)/.exec(quantifier) ?? []
  const min = least ? Number(least) : Number(quantifier === '+')
  const max = quantifier === '?' ? 1 : least && !comma ? min : Number(most || min + 24)
  return Math.min(max, Math.max(min, [3, 1, 0, 5, 2, 24][choose(6)] as number))
}

function character(token: string, choose: Choose): string {
  try {
    const accepts = new RegExp(`^${toJavaScript(token)}$`)
    const options = CHARACTERS.filter((it) => accepts.test(it)).slice(0, 12)
    return options[choose(options.length || 1)] ?? ''
  } catch {
    return ''
  }
}

function generate(all: string[], choose: Choose): string {
  const branches = alternatives(all)
  const tokens = branches[choose(branches.length)] ?? []
  let text = ''
  for (const { token, inner, quantifier } of termsOf(tokens)) {
    let count = quantifier ? repeats(quantifier, choose) : 1
    if (token === '^' || token === '$' || isLookaround(token)) continue
    while (count-- > 0 && text.length < 512) {
      text += inner ? generate(inner, choose) : (literalOf(token) ?? character(token, choose))
    }
  }
  return text
}

/** Text that the tokens may match as a whole. It differs with the variant. */
export const textSample = (tokens: string[], variant: number): string =>
  generate(tokens, chooser(variant))

/** A guess that differs with the variant. The caller tests it against the pattern. */
export function regexSample({ tokens, flags }: Regex, variant: number): string {
  const choose = chooser(variant)
  const generated = generate(tokens, choose)
  const core = flags.includes('i') && variant % 2 === 1 ? generated.toUpperCase() : generated
  const before = tokens.includes('^') ? '' : ['', '/q', '/Z/7'][choose(3)]
  const after = tokens.includes('$') ? '' : ['', 'q', '/7'][choose(3)]
  return `${before}${core}${after}`.replace(/^(?!\/)/, '/')
}

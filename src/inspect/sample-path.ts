import { tokenize } from '../rules/regex/syntax.ts'
import { PARAM_SYNTAX, parsePattern } from '../tree/pattern.ts'
import { percentEncode } from '../url/escape.ts'
import { textSample } from './check/regex-samples.ts'

const VARIANTS = 40

/** A wildcard as it was written. */
export interface Written {
  source: string | undefined
  ending: string
}

export const wildcardsOf = (pattern: string): Map<string, Written> =>
  new Map(
    Array.from(pattern.matchAll(PARAM_SYNTAX), ([, name = '', source, ending = '']) => [
      name,
      { source, ending },
    ]),
  )

/** Guesses at what may stand before the ending. The caller tests them. */
export function sampleValues({ source }: Written): string[] {
  const tokens = tokenize(source ?? '')
  const made = Array.from({ length: source ? VARIANTS : 0 }, (_, i) => textSample(tokens, i))
  return [...new Set(['1', ...made])].filter(Boolean)
}

/** A path that the route serves. */
export function samplePath({ pattern }: { pattern: string }): string {
  const { shape, names, constraints } = parsePattern(pattern)
  const wildcards = wildcardsOf(pattern)
  return shape.replace(/["?#]/g, () => {
    const name = names.shift() as string
    const written = wildcards.get(name)
    const segments = written ? sampleValues(written).map((value) => value + written.ending) : []
    return percentEncode(segments.find((it) => constraints[name]?.test(it)) ?? '1')
  })
}

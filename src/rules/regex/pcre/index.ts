import { invalid } from '../../../config/checks.ts'
import { bytesToText } from '../../../url/bytes.ts'
import type { Match, Regex, RegexEngine } from '../compile.ts'
import { anchoredPrefix } from '../terms.ts'
import { type PcreFlags, parsePcre } from './parse.ts'
import { PatternError } from './reader.ts'
import { search } from './search.ts'
import { buildProgram, type Program } from './states.ts'
import { toTokens } from './tokens.ts'

export interface PcreOptions extends PcreFlags {
  /** How error messages refer to the pattern, such as "RewriteRule pattern". */
  subject: string
  engine?: RegexEngine
}

/** Compiles a pattern that is given as a byte string, or throws a TypeError that says how to fix it. */
export function compilePcre(pattern: string, options: PcreOptions): Regex {
  try {
    const { tree, groups } = parsePcre(pattern, options)
    let program: Program | undefined
    const find = (text: string, from: number): Match | null => {
      program ??= buildProgram(tree, groups.length)
      return search(program, text, from)
    }
    const tokens = toTokens(tree, 'tools')
    const flags = options.ignoresCase ? 'i' : ''
    return { tokens, flags, syntax: 'javascript', prefix: anchoredPrefix(tokens), groups, find }
  } catch (error) {
    if (!(error instanceof PatternError)) throw error
    return invalid(options.subject, bytesToText(pattern), error.message)
  }
}

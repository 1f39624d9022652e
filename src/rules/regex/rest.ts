// The pattern that moves a folder, `^/old/(.*)$`, matched without a RegExp.
import type { Captures } from '../scope.ts'
import type { Regex } from './compile.ts'

/** The `/old/` of such a pattern for paths, and undefined for any other. */
export function textBeforeRest({ tokens, flags, prefix }: Regex): string | undefined {
  if (!prefix || flags.includes('i')) return undefined
  // In a pattern for paths, each character of the prefix is one token.
  const tail = tokens.slice(1 + prefix.length).join('')
  return /^\((?:\?P?<\w+>)?\.\*\)\$?$/.test(tail) ? prefix : undefined
}

/** A canonical path has no line break, so `.*` takes all that is left. */
export function matchRest(start: string, path: string): Captures | null {
  if (path.slice(0, start.length) !== start) return null
  return [path, path.slice(start.length)]
}

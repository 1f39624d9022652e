import { asText, fill, parseTemplate, type Setup } from './template.ts'
import type { Scope } from './types.ts'

/** Compares with a pattern that is literal but for a `*` at its start, its end or both. */
export function starMatcher(
  pattern: string,
  setup: Setup,
  fold: (text: string) => string = (text) => text,
): (text: string, scope: Scope) => boolean {
  const [, openStart, inner = '', openEnd] = /^(\*?)(.*?)(\*?)$/s.exec(pattern) ?? []
  const template = parseTemplate(inner, setup)
  return (text, scope) => {
    const wanted = fold(fill(template, scope, asText))
    if (openStart) return openEnd ? text.includes(wanted) : text.endsWith(wanted)
    return openEnd ? text.startsWith(wanted) : text === wanted
  }
}

// Go's rules for replacing the matches of a regular expression.
import { withinLimit } from '../built-path.ts'
import type { Scope } from '../scope.ts'
import { encoded, fill, type Template, type Value } from '../template.ts'
import type { Match, Regex } from './compile.ts'
import type { Replacement } from './replacement.ts'

/** Replaces every match. `first` saves the search for a caller that has made it already. */
export function replaceAll(
  scope: Scope,
  text: string,
  regex: Regex,
  replacement: Replacement,
  first: Match | null = regex.find(text, 0),
): string {
  let result = ''
  let copied = 0
  for (let match = first; match; ) {
    const end = match.index + (match[0]?.length ?? 0)
    // An empty match that touches the previous match does not count.
    if (end > copied || match === first) {
      const inserted = fill(replacement, { ...scope, captures: match }, encoded)
      result = withinLimit(scope.c, result + text.slice(copied, match.index) + inserted)
      copied = end
    }
    const from = end > match.index ? end : end + ((text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1)
    match = regex.prefix === undefined && from <= text.length ? regex.find(text, from) : null
  }
  return result + text.slice(copied)
}

const REST_OF_PATH: Value = { read: ({ path, captures }) => path.slice(captures[0]?.length) }

/** The path with every match replaced, for a rule whose condition is that same pattern. */
export function replacedPath(regex: Regex, replacement: Replacement): Template {
  // An anchored pattern matches once, at the start.
  if (regex.prefix !== undefined) {
    return regex.tokens.at(-1) === '$' ? replacement : [...replacement, REST_OF_PATH]
  }
  const read = (scope: Scope): string =>
    replaceAll(scope, scope.path, regex, replacement, scope.captures as Match)
  return [{ read }]
}

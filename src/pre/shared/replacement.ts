// Go's rules for replacing the matches of a regular expression.
import { invalid } from '../../config/invalid.ts'
import type { LinkContext } from '../../router/link.ts'
import type { Match, Regex } from './regex.ts'
import { withinLimit } from './target.ts'

/** Literal text, and the numbers of groups. */
export type Replacement = (string | number)[]

export function parseReplacement(template: string, regex: Regex, subject: string): Replacement {
  const parts = template.split(/(\$(?:\$|\w+|\{\w+\}))/).map((part, i) => {
    if (i % 2 === 0 && /\\\d|\$[<{]/.test(part)) {
      invalid(subject, template, 'write a group as $1, ${1} or ${name}')
    }
    if (i % 2 === 0) return part
    if (part === '$$') return '$'
    const name = part.replace(/[${}]/g, '')
    const group = /^(0|[1-9]\d*)$/.test(name) ? Number(name) : regex.groups.indexOf(name)
    if (group >= 0 && group < regex.groups.length) return group
    const [, digits, rest] = /^(\d+)(\D.*)$/.exec(name) ?? []
    const mend = digits
      ? `write \${${digits}}${rest}`
      : 'add the group, or write $$ for a dollar sign'
    return invalid(subject, template, `the pattern has no group "${name}"; ${mend}`)
  })
  return parts.filter((part) => part !== '')
}

export function expand(
  parts: Replacement,
  match: Match,
  encode?: (text: string) => string,
): string {
  let text = ''
  for (const part of parts) {
    if (typeof part === 'string') text += part
    else text += encode ? encode(match[part] ?? '') : (match[part] ?? '')
  }
  return text
}

/** Replaces every match. `first` saves the search for a caller that has made it already. */
export function replaceAll(
  c: LinkContext,
  text: string,
  regex: Regex,
  parts: Replacement,
  first: Match | null = regex.find(text, 0),
): string {
  let result = ''
  let copied = 0
  for (let match = first; match; ) {
    const end = match.index + (match[0]?.length ?? 0)
    // An empty match that touches the previous match does not count.
    if (end > copied || match === first) {
      result = withinLimit(c, result + text.slice(copied, match.index) + expand(parts, match))
      copied = end
    }
    const from = end > match.index ? end : end + ((text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1)
    match = regex.prefix === undefined && from <= text.length ? regex.find(text, from) : null
  }
  return result + text.slice(copied)
}

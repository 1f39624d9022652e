import { invalid } from '../../config/invalid.ts'
import { decodeLeniently } from '../../url/decode.ts'
import { pathToQuery } from '../../url/encode.ts'
import { canonicalPath } from '../../url/path.ts'
import type { Regex, RegexEngine } from '../shared/regex.ts'
import { parseReplacement, type Replacement } from '../shared/replacement.ts'
import { hasParentSegment } from '../shared/target.ts'
import { type Placeholder, placeholderFor } from './placeholders.ts'
import type { Scope } from './types.ts'

/** Literal text and placeholders. */
export type Template = (string | Placeholder)[]

/** What compiling one rule needs to know. */
export interface Setup {
  engine: RegexEngine | undefined
  /** The captures that the rule's matchers give. */
  captureNames: Set<string>
}

const PLACEHOLDER = /(\\[{}]|\{[^{}]+\})/
// In a replacement, `${1}` belongs to the regular expression.
const PLACEHOLDER_OR_GROUP = /(\$\$|\$\{\w+\}|\\[{}]|\{[^{}]+\})/

export function parseTemplate(text: string, setup: Setup, syntax: RegExp = PLACEHOLDER): Template {
  const parts: Template = []
  text.split(syntax).forEach((piece, i) => {
    const last = parts.at(-1)
    if (i % 2 === 1 && piece.startsWith('{')) {
      const mend = `use one like {path}, {query.KEY}, {header.NAME} or a capture of match.path_regexp, or write \\{ for a brace`
      parts.push(
        placeholderFor(piece.slice(1, -1), setup.captureNames) ??
          invalid('rewriteUri placeholder', piece, mend),
      )
      return
    }
    const literal = i % 2 === 1 ? piece.replace(/^\\/, '') : piece
    if (typeof last === 'string') parts[parts.length - 1] = last + literal
    else if (literal) parts.push(literal)
  })
  return parts
}

/** How a placeholder's value is written for the place where it lands. */
export type Landing = (placeholder: Placeholder, scope: Scope) => string

export const inPath: Landing = ({ read, inPath = read }, scope) => inPath(scope)
export const inQuery: Landing = ({ read }, scope) => pathToQuery(read(scope))
export const asText: Landing = ({ read }, scope) => decodeLeniently(read(scope))

export const fill = (template: Template, scope: Scope, landing: Landing): string =>
  template.map((part) => (typeof part === 'string' ? part : landing(part, scope))).join('')

export const isLiteral = (template: Template): boolean =>
  template.every((part) => typeof part === 'string')

/** Refuses literal text that would make the rewritten path a bad one. */
export function checkPathText(template: Template, subject: string, written: string): void {
  const sample = template.map((part) => (typeof part === 'string' ? part : 'x')).join('')
  if (!canonicalPath(sample)) invalid(subject, written, 'write "%" as "%25"')
  if (hasParentSegment(sample)) invalid(subject, written, 'write the path without ".."')
}

/** A replacement for a regular expression that may hold placeholders too. Their values are inert. */
export function compileReplacement(
  text: string,
  regex: Regex,
  setup: Setup,
  landing: Landing,
): (scope: Scope) => Replacement {
  const subject = 'rewriteUri replace'
  const template = parseTemplate(text, setup, PLACEHOLDER_OR_GROUP)
  if (landing === inPath) checkPathText(template, subject, text)
  const parts = template.flatMap<Replacement[number] | Placeholder>((part) =>
    typeof part === 'string' ? parseReplacement(part, regex, subject) : part,
  )
  return (scope) => parts.map((part) => (typeof part === 'object' ? landing(part, scope) : part))
}

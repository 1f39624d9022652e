// Replacements within the values of a query.
import { decodeFormText } from '../../url/decode.ts'
import { textToQuery } from '../../url/encode.ts'
import { withinLimit } from '../built-path.ts'
import type { Regex } from '../regex/compile.ts'
import { replaceAll } from '../regex/replace.ts'
import type { Replacement } from '../regex/replacement.ts'
import type { Scope } from '../scope.ts'
import { asText, fill, type Template } from '../template.ts'

/** For one request, the function that edits a value. */
export type ValueEditor = (scope: Scope) => (value: string) => string

export const regexEditor = (
  regex: Regex,
  replacement: (scope: Scope) => Replacement,
): ValueEditor =>
  onDecoded((scope) => {
    const parts = replacement(scope)
    return (text) => replaceAll(scope, text, regex, parts)
  })

export const textEditor = (search: Template, replace: Template): ValueEditor =>
  onDecoded((scope) => {
    const wanted = fill(search, scope, asText)
    const replacement = fill(replace, scope, asText)
    const join = (left: string, right: string): string =>
      withinLimit(scope.c, left + replacement + right)
    return (text) => (wanted ? text.split(wanted).reduce(join) : text)
  })

/** Edits percent-encoded values as text. One that does not change keeps its bytes. */
function onDecoded(editor: ValueEditor): ValueEditor {
  return (scope) => {
    const edit = editor(scope)
    let written = ''
    return (value) => {
      const text = decodeFormText(value)
      const edited = edit(text)
      written = withinLimit(scope.c, written + edited)
      return edited === text ? value : textToQuery(edited)
    }
  }
}

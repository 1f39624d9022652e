import { aString, either } from '../../config/expectations.ts'
import { checkOptions } from '../../config/options.ts'
import { decodeFormText } from '../../url/decode.ts'
import { textToQuery } from '../../url/encode.ts'
import { aRegex, compileRegex } from '../shared/regex.ts'
import { replaceAll } from '../shared/replacement.ts'
import { withinLimit } from '../shared/target.ts'
import { asText, compileReplacement, fill, parseTemplate, type Setup } from './template.ts'
import type { QueryReplacement, Scope } from './types.ts'

/** For one request, the function that edits a value. */
type Editor = (scope: Scope) => (value: string) => string

const SUBJECT = 'rewriteUri query.replace'

function regexEditor(pattern: string | RegExp, replace: string, setup: Setup): Editor {
  const regex = compileRegex(pattern, { subject: SUBJECT, engine: setup.engine })
  const replacement = compileReplacement(replace, regex, setup, asText)
  return (scope) => {
    const parts = replacement(scope)
    return (text) => replaceAll(scope.c, text, regex, parts)
  }
}

function textEditor(search: string, replace: string, setup: Setup): Editor {
  const templates = [parseTemplate(search, setup), parseTemplate(replace, setup)]
  return (scope) => {
    const [wanted, replacement] = templates.map((template) => fill(template, scope, asText))
    const join = (left: string, right: string): string =>
      withinLimit(scope.c, left + replacement + right)
    return (text) => (wanted ? text.split(wanted).reduce(join) : text)
  }
}

/** Edits percent-encoded values as text. One that does not change keeps its bytes. */
export function valueEditor(entry: QueryReplacement, setup: Setup): Editor {
  checkOptions(SUBJECT, entry, {
    key: aString,
    search: aString,
    search_regexp: either(aRegex, aString),
    replace: aString,
  })
  const { search = '', search_regexp: pattern, replace = '' } = entry
  const editor = pattern ? regexEditor(pattern, replace, setup) : textEditor(search, replace, setup)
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

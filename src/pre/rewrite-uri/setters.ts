// `method` and `uri`, which overwrite.

import { invalid } from '../../config/invalid.ts'
import { isToken } from '../../config/options.ts'
import { HttpError } from '../../http/http-error.ts'
import { canonicalMethod } from '../../http/method.ts'
import { canonicalPath } from '../../url/path.ts'
import { withinLimit, writePath } from '../shared/target.ts'
import {
  asText,
  checkPathText,
  fill,
  inPath,
  inQuery,
  isLiteral,
  parseTemplate,
  type Setup,
  type Template,
} from './template.ts'
import type { Operation, Scope } from './types.ts'

export function setMethod(text: string, setup: Setup): Operation {
  const template = parseTemplate(text, setup)
  if (isLiteral(template)) canonicalMethod(text)
  return (scope) => {
    const method = fill(template, scope, asText)
    if (method && !isToken(method)) throw new HttpError(400, 'The request names no valid method')
    if (method) scope.c.method = method
  }
}

/** The parts before and after the first literal `mark`. */
function cut(template: Template, mark: string): [before: Template, after?: Template] {
  const index = template.findIndex((part) => typeof part === 'string' && part.includes(mark))
  const part = template[index]
  if (typeof part !== 'string') return [template]
  const at = part.indexOf(mark)
  return [
    [...template.slice(0, index), part.slice(0, at)].filter(Boolean),
    [part.slice(at + 1), ...template.slice(index + 1)].filter(Boolean),
  ]
}

export function setUri(text: string, setup: Setup): Operation {
  if (/^https?:\/\//i.test(text)) {
    invalid('rewriteUri uri', text, 'write a path; for another origin, use proxy()')
  }
  // A fragment is no part of a request.
  const [target] = cut(parseTemplate(text, setup), '#')
  const [written, query] = cut(target, '?')
  const resolved = isLiteral(written) && written.length > 0 && canonicalPath(written.join(''))
  const path = resolved ? [resolved] : written
  checkPathText(path, 'rewriteUri uri', text)
  const carrier = path.find((part) => typeof part !== 'string' && part.search)
  // `{?query}` alone names no path.
  const setsPath = path.length > 0 && !/^\{(orig_)?\?query\}|^\{[\w.]*prefixed_query\}/.test(text)

  return (scope) => {
    const { c } = scope
    // Both parts read the URI as it was, so neither is written until both are built.
    const newPath = setsPath ? fill(path, scope, inPath) : undefined
    // As in Caddy, `{uri}?` keeps the query that `{uri}` brought along.
    const carried = query?.length === 0 && typeof carrier === 'object' && carrier.search?.(scope)
    const newSearch = query && (carried || `?${buildQuery(query, scope)}`)
    if (newPath !== undefined) writePath(c, newPath)
    if (newSearch) c.search = withinLimit(c, newSearch)
  }
}

function buildQuery(template: Template, scope: Scope): string {
  let query = ''
  let inValue = false
  for (const part of template) {
    if (typeof part === 'string') {
      query += part
      if (/[&=]/.test(part)) inValue = part.lastIndexOf('=') > part.lastIndexOf('&')
    } else {
      query += part.pairs && !inValue ? part.pairs(scope) : inQuery(part, scope)
    }
  }
  return query.split('&').filter(Boolean).join('&')
}

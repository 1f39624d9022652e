// Edits that overwrite.
import { isToken } from '../../config/options.ts'
import { HttpError } from '../../http/http-error.ts'
import type { Edit } from '../actions/edit.ts'
import { withinLimit, writePath } from '../built-path.ts'
import type { Scope } from '../scope.ts'
import { asText, fill, inPath, inQuery, type Read, type Template } from '../template.ts'

/** A template that comes out empty leaves the method alone. */
export const setMethod =
  (template: Template): Edit =>
  (scope) => {
    const method = fill(template, scope, asText)
    if (method && !isToken(method)) throw new HttpError(400, 'The request names no valid method')
    if (method) scope.c.method = method
  }

/** Sets the parts that are given. `carried` stands in for the query, unless it comes out empty. */
export const setUri =
  (path: Template | undefined, query: Template | undefined, carried?: Read): Edit =>
  (scope) => {
    const { c } = scope
    // Both parts read the URI as it was, so neither is written until both are built.
    const newPath = path && fill(path, scope, inPath)
    const newSearch = query && (carried?.(scope) || `?${buildQuery(query, scope)}`)
    if (newPath !== undefined) writePath(c, newPath)
    if (newSearch) c.search = withinLimit(c, newSearch)
  }

function buildQuery(template: Template, scope: Scope): string {
  let query = ''
  let inValue = false
  for (const part of template) {
    if (typeof part === 'string') {
      query += part
      if (/[&=]/.test(part)) inValue = part.lastIndexOf('=') > part.lastIndexOf('&')
    } else if (typeof part === 'object' && part.pairs && !inValue) {
      query += part.pairs(scope)
    } else {
      query += inQuery(part, scope)
    }
  }
  return query.split('&').filter(Boolean).join('&')
}

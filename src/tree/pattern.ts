import { invalid } from '../config/invalid.ts'
import { canonicalPath } from '../url/path.ts'

// A canonical path never holds these two characters, so in a shape they can stand for params.
export const WILDCARD = '?'
export const CATCH_ALL = '#'

export interface Pattern {
  /** The canonical path, with a marker in place of each param: `/users/?/files/#`. */
  shape: string
  names: string[]
  optional: boolean
}

export function parsePattern(pattern: string, decodeSlashes?: boolean): Pattern {
  const refuse = (mend: string): never => invalid('pattern', pattern, mend)
  const optional = /\/[:*][^/]*\?$/.test(pattern)
  const text = optional ? pattern.slice(0, -1) : pattern
  if (text[0] !== '/') refuse('start it with "/"')
  if (/[?#]/.test(text)) refuse('leave out the query; "?" may only follow the last param')

  const path =
    canonicalPath(text.replaceAll('\\', '%5C'), decodeSlashes) ?? refuse('write "%" as "%25"')
  const names: string[] = []
  // Matches a param, or the backslash that makes the next character literal.
  const shape = path.replace(/\/(?:([:*])([^/]*)|%5C(?=[:*]|%5C))/g, (_, kind, written) => {
    if (!kind) return '/'
    const name: string = written || kind
    if (!/^(\*|[a-z_$][\w$]*)$/i.test(name) || names.includes(name)) {
      refuse(`give "${kind}${written}" a whole segment and an identifier of its own, like "/:id"`)
    }
    names.push(name)
    return `/${kind === ':' ? WILDCARD : CATCH_ALL}`
  })
  if (shape.includes(`${CATCH_ALL}/`)) refuse('put the catch-all last')
  return { shape, names, optional }
}

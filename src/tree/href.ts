import { invalid } from '../config/invalid.ts'
import { percentEncode } from '../url/escape.ts'
import type { ParamsOf } from './params.ts'
import { CATCH_ALL, PARAM_SYNTAX, parsePattern } from './pattern.ts'

type Values<Pattern extends string> = { [Name in keyof ParamsOf<Pattern>]: string | number }

/**
 * Builds the path that gives `pattern` these params.
 * @example href('/users/:id', { id: 'a b' }) // '/users/a%20b'
 */
export function href<Pattern extends string>(
  pattern: Pattern,
  ...[params]: object extends Values<Pattern>
    ? [params?: Values<Pattern>]
    : [params: Values<Pattern>]
): string {
  const { shape, names, constraints, optional } = parsePattern(pattern)
  const endings = new Map(
    Array.from(pattern.matchAll(PARAM_SYNTAX), ([, name, , end]) => [name, end]),
  )
  const values = new Map<string, unknown>(Object.entries(params ?? {}))
  const path = shape.replace(/\/(["?#])/g, (_, marker) => {
    const name = names.shift() as string
    const value = String(values.get(name) ?? '')
    if (!value && optional && names.length === 0) return ''
    const segments = marker === CATCH_ALL ? value.split('/') : [value]
    // No URL can carry a dot segment: every client resolves it, however it is encoded.
    if (!value || segments.some((segment) => segment === '.' || segment === '..')) {
      invalid(`"${name}" for ${pattern}`, value, 'give a value that is not empty, "." or ".."')
    }
    const ending = endings.get(name) ?? ''
    if (constraints[name]?.test(value + ending) === false) {
      invalid(`"${name}" for ${pattern}`, value, 'give a value that meets its constraint')
    }
    return `/${segments.map(percentEncode).join('/')}${ending}`
  })
  // A link that starts with two slashes would leave the site.
  return path.replace(/^\/\//, '/%2F') || '/'
}

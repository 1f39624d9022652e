// Writes values so that the server reads them as they were given, or throws.
import { invalid } from '../../config/invalid.ts'

export type Values = Record<string, unknown>

/** A param's segment: its kind, name, constraint, ending and `?`. `href` would bring the router's parser. */
const PARAM = /\/([:*])([\w$]*)(?:{(.+?)})?((?:\.[\w-]+)*)(\?$)?(?=\/|$)/g

export function toText(name: string, value: unknown): string {
  if (value instanceof Date) return value.toISOString()
  // UTF-8 has no way to write half of a surrogate pair.
  if (/object|function/.test(typeof value) || /\p{Cs}/u.test(String(value))) {
    invalid(name, value, 'use text or a number')
  }
  return String(value)
}

/** Empty for `'/'`, which is the prefix itself. */
export const pathFor = (pattern: string, params: Values = {}): string =>
  pattern
    .replace(/^\/$/, '')
    .replace(PARAM, (segment, kind, name, constraint, ending, isOptional) => {
      const value = params[name || kind]
      if (value === undefined && isOptional) return ''
      const text = toText(segment, value ?? '')
      const parts = kind === '*' ? text.split('/') : [text]
      const path = `/${parts.map(encodeURIComponent).join('/')}${ending}`
      const fits = RegExp(`^(?:${constraint ?? '.+'})$`, 'su').test(text)
      // Every client resolves a dot segment, however it is encoded.
      if (!fits || /\/\.\.?(\/|$)/.test(path)) {
        invalid(segment, value, 'use text that fits, not "", "." or ".."')
      }
      // An empty first segment could be lost, or leave the site after a `baseUrl` of `'/'`.
      return path.replace(/^\/\//, '/%2F')
    })
    // In a pattern, a backslash makes the next character literal, or is itself.
    .replace(/\/\\(?=[:*\\])/g, '/')
    .replaceAll('\\', '%5C')

/** A list repeats its name, and what is undefined is left out. */
const pairsOf = (values: Values = {}): [string, unknown][] =>
  Object.entries(values)
    .flatMap(([name, value]) => [value].flat().map((item): [string, unknown] => [name, item]))
    .filter(([, item]) => item !== undefined)

export function withFields<Fields extends FormData | URLSearchParams>(
  fields: Fields,
  values: Values | undefined,
): Fields {
  for (const [name, value] of pairsOf(values)) {
    const isFile = value instanceof Blob && fields instanceof FormData
    fields.append(name, isFile ? (value as never) : toText(name, value))
  }
  return fields
}

/** Multipart only for files, since it rewrites line ends. */
export function formFor(values: Values): FormData | URLSearchParams {
  const hasFile = pairsOf(values).some(([, value]) => value instanceof Blob)
  return withFields(hasFile ? new FormData() : new URLSearchParams(), values)
}

import { invalid } from './invalid.ts'

/** What an option may be: a test, and the words for an error message. */
export type Expectation = readonly [accepts: (value: unknown) => unknown, description: string]

export const oneOf = (...values: unknown[]): Expectation => [
  (value) => values.includes(value),
  `one of ${JSON.stringify(values)}`,
]

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && !!value && !Array.isArray(value)

/** Throws for an unknown option name or a value of the wrong kind. */
export function checkOptions<Options extends object>(
  owner: string,
  options: Options,
  expectations: { [Name in keyof Options]-?: Expectation },
): void {
  if (!isObject(options)) invalid(`${owner} options`, options, 'use an object')
  const names = Object.keys(expectations)
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name)) invalid(`${owner} option`, name, `use one of ${names.join(', ')}`)
    const [accepts, description] = expectations[name as keyof Options]
    if (value !== undefined && !accepts(value)) {
      invalid(`${owner} ${name}`, value, `use ${description}`)
    }
  }
}

export const isToken = (value: unknown): value is string =>
  typeof value === 'string' && /^[\w!#-'*+.^`|~-]+$/.test(value)

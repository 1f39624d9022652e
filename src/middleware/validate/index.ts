import { invalid } from '../../config/invalid.ts'
import { checkOptions, type Expectation } from '../../config/options.ts'
import { type Answer, after } from '../../http/answer.ts'
import { type Link, named } from '../../router/link.ts'
import type { Middleware } from '../../router/types.ts'
import { type Part, READERS } from './readers.ts'
import { isSchema, type OutputOf, type Schema, type SchemaIssue } from './standard-schema.ts'

/** A Standard Schema (Zod, Valibot, ArkType…) for each part to check. */
export interface Schemas {
  params?: Schema
  /** A repeated key holds an array. */
  query?: Schema
  json?: Schema
  /** URL-encoded or multipart. A repeated key holds an array. */
  form?: Schema
}

const MAX_ISSUES = 100

/**
 * Checks parts of the request, and puts the parsed values into `c.state.valid`.
 * @example app.post('/notes', validate({ json: Note }), (c) => save(c.state.valid.json))
 */
export function validate<Given extends Schemas>(
  schemas: Given,
): Middleware<unknown, { valid: { [Name in keyof Given]: OutputOf<Given[Name]> } }> {
  const aSchema: Expectation = [isSchema, 'a Standard Schema, such as one of Zod or Valibot']
  if (isSchema(schemas)) {
    invalid('validate options', 'a bare schema', 'name its part, as in { json: schema }')
  }
  checkOptions<Schemas>('validate', schemas, {
    params: aSchema,
    query: aSchema,
    json: aSchema,
    form: aSchema,
  })
  const parts = (Object.keys(READERS) as Part[]).filter((part) => schemas[part])
  if (parts.length === 0 || (schemas.json && schemas.form)) {
    invalid('validate parts', parts, 'give params, query, and either json or form; at least one')
  }

  const link: Link = (c, next) => {
    const state = c.state as { valid?: object }
    const check = (index: number): Answer => {
      const part = parts[index]
      if (!part) return next()
      const result = after(READERS[part](c), (input) =>
        (schemas[part] as Schema)['~standard'].validate(input),
      )
      return after(result, (outcome) => {
        if (outcome.issues) return refusal(part, outcome.issues)
        state.valid = { ...state.valid, [part]: outcome.value }
        return check(index + 1)
      })
    }
    return check(0)
  }
  link.onInstall = (place) => {
    if (place === 'pre' && schemas.params) {
      throw new TypeError(
        'validate({ params }) must run after the lookup: put it on a route or a group',
      )
    }
  }
  return named('validate', link)
}

function refusal(part: Part, issues: readonly SchemaIssue[]): Response {
  const listed = issues.slice(0, MAX_ISSUES).map(({ message, path = [] }) => ({
    in: part,
    path: Array.from(path, (step) => (typeof step === 'object' ? step.key : step)),
    message,
  }))
  return Response.json({ error: `Invalid ${part}`, issues: listed }, { status: 400 })
}

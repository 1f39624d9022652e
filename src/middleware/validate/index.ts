import { aFunction } from '../../config/expectations.ts'
import { invalid } from '../../config/invalid.ts'
import { checkOptions, type Expectation } from '../../config/options.ts'
import { named } from '../../router/link.ts'
import type { Middleware } from '../../router/types.ts'
import type { RefusalOptions } from '../refusal.ts'
import { partChecker } from './checker.ts'
import type { Part, ValidationError } from './error.ts'
import { READERS } from './readers.ts'
import { isSchema, type OutputOf, type Schema } from './standard-schema.ts'

/** A Standard Schema (Zod, Valibot, ArkType…) for each part to check. */
export interface Schemas {
  params?: Schema
  /** A repeated key holds an array. So does a single one, if the schema wants that. */
  query?: Schema
  json?: Schema
  /** URL-encoded or multipart, with arrays as in `query`. */
  form?: Schema
}

export { ValidationError, type ValidationIssue } from './error.ts'

export type ValidateOptions<Env = unknown> = RefusalOptions<Env, ValidationError>

/**
 * Checks parts of the request, and puts the parsed values into `c.state.valid`.
 * @example app.post('/notes', validate({ json: Note }), (c) => save(c.state.valid.json))
 */
export function validate<Given extends Schemas, Env = unknown>(
  schemas: Given,
  options: ValidateOptions<Env> = {},
): Middleware<Env, { valid: { [Name in keyof Given]: OutputOf<Given[Name]> } }> {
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
  checkOptions('validate', options, { onRefuse: aFunction })
  const parts = (Object.keys(READERS) as Part[]).filter((part) => schemas[part])
  if (parts.length === 0 || (schemas.json && schemas.form)) {
    invalid('validate parts', parts, 'give params, query, and either json or form; at least one')
  }

  const link = partChecker(schemas, parts, options)
  link.onInstall = (place) => {
    if (place === 'pre' && schemas.params) {
      throw new TypeError(
        'validate({ params }) must run after the lookup: put it on a route or a group',
      )
    }
  }
  return named('validate', link)
}

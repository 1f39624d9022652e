import type { Expectation } from '../../config/options.ts'
import type { Part } from './error.ts'
import { aSchema, type Schema } from './standard-schema.ts'

/** A Standard Schema (Zod, Valibot, ArkType…) for each part to check. */
export interface Schemas {
  params?: Schema
  /** A repeated key holds an array. So does a single one, if the schema wants that. */
  query?: Schema
  /** With their names in lower case. */
  headers?: Schema
  json?: Schema
  /** URL-encoded or multipart, with arrays as in `query`. */
  form?: Schema
}

/** In the order in which they are checked. */
export const PART_SCHEMAS: Record<Part, Expectation> = {
  params: aSchema,
  query: aSchema,
  headers: aSchema,
  json: aSchema,
  form: aSchema,
}

export const partsIn = (schemas: Schemas): Part[] =>
  (Object.keys(PART_SCHEMAS) as Part[]).filter((part) => schemas[part])

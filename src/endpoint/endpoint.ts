// A browser bundles this file with the client, so it imports only types. `implement` does the checks.
import type { Schemas } from '../middleware/validate/parts.ts'
import type { Schema } from '../middleware/validate/standard-schema.ts'
import type { Objection } from './if-known.ts'
import type { InputMistake } from './mistakes.ts'

export type Method = 'GET' | 'HEAD' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'OPTIONS'

/** What `openapi` copies to the operation. */
export interface Notes {
  operationId?: string
  summary?: string
  description?: string
  tags?: readonly string[]
  deprecated?: boolean
}

/** What an endpoint takes, and what it answers. */
export interface Definition extends Schemas, Notes {
  /** By status: the schema of its JSON body, or `null` for no body. */
  responses: { readonly [status: number]: Schema | null }
}

export interface Endpoint<Pattern extends string = string, Given = Definition> {
  readonly method: Method
  readonly pattern: Pattern
  readonly definition: Given
}

/** A key of `responses` as a number, even if it was written in quotes. */
export type StatusOf<Key> = Key extends `${infer Status extends number}` ? Status : Key

/** Turns what an inferred type would let through into an error at that key. */
type Mistakes<Given> = {
  [Key in Exclude<keyof Given, keyof Notes | 'responses'>]?: Key extends keyof Schemas
    ? Objection<InputMistake<Key, Given[Key]>>
    : 'An endpoint has no such key'
}

/**
 * Describes one route of an API, as a plain value that the server and its clients share.
 * @example endpoint('GET', '/notes/:id', { responses: { 200: Note, 404: Problem } })
 */
export function endpoint<Pattern extends string, Given extends Definition>(
  method: Method,
  pattern: Pattern,
  definition: Given & NoInfer<Mistakes<Given>>,
): Endpoint<Pattern, Given> {
  return { method, pattern, definition }
}

// The part of OpenAPI 3.1 that `openapi` writes.
import type { Notes } from '../endpoint.ts'

export type JsonSchema = { [keyword: string]: unknown }

/** Each place where a schema stands is such an object. */
export interface SchemaHolder {
  schema: JsonSchema
}

export type Content = Record<string, SchemaHolder>

/** The specification allows more fields than are written here, and a user may add them. */
interface Open {
  [field: string]: unknown
}

export interface Parameter extends SchemaHolder, Open {
  name: string
  in: 'path' | 'query' | 'header'
  required: boolean
  description?: string
}

export interface RequestBody extends Open {
  required: boolean
  content: Content
}

export type Responses = Record<string, { description: string; content?: Content } & Open>

/** Any one entry will do, and needs all of the schemes that it names. */
export type Security = Record<string, string[]>[]

export interface Operation extends Notes, Open {
  parameters?: Parameter[]
  requestBody?: RequestBody
  responses: Responses
  security?: Security
}

/** Objects of the specification, which may have any further field that it allows. */
export interface Preamble {
  info: { title: string; version: string; [field: string]: unknown }
  servers?: readonly { url: string; [field: string]: unknown }[]
  tags?: readonly { name: string; [field: string]: unknown }[]
}

export interface OpenApiDocument extends Preamble, Open {
  openapi: string
  security?: Security
  /** By path, and then by method in lower case. */
  paths: Record<string, Record<string, Operation>>
  components: Open & {
    schemas: Record<string, JsonSchema>
    securitySchemes: Record<string, { type: string; [field: string]: unknown }>
  }
}

// The references of one converted schema, which point into itself.
import { isObject } from '../../config/options.ts'
import type { JsonSchema } from './document.ts'
import { mapSubschemas } from './subschemas.ts'

// What the converters call a definition that has no name.
const MADE_UP_NAME = /^(?:__schema)?\d+$/

export const isOwn = ($ref: unknown): $ref is string =>
  typeof $ref === 'string' && /^#(?:\/|$)/.test($ref)

/** A copy without what makes it a document, and with its own references replaced. */
export function relinked(schema: JsonSchema, replace: (pointer: string) => string): JsonSchema {
  const { $schema, $id, $defs, definitions, ...own } = schema
  const copy = mapSubschemas(own, (inner) => relinked(inner, replace))
  const { $ref } = copy
  return isOwn($ref) ? { ...copy, $ref: replace($ref) } : copy
}

const stepsOf = (pointer: string): string[] =>
  pointer
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'))

export function schemaAt(root: JsonSchema, pointer: string): JsonSchema {
  let found: unknown = root
  for (const step of stepsOf(pointer)) {
    const parent = Object(found) as JsonSchema
    // A pointer in a URL should be percent-encoded, but not every library does that.
    found = parent[step] ?? parent[decodeURIComponent(step)]
  }
  if (typeof found === 'boolean') return found ? {} : { not: {} }
  if (isObject(found)) return found
  throw new TypeError(`A JSON Schema refers to ${JSON.stringify(pointer)}: define it in "$defs"`)
}

/** What the schema's author called the target. */
export function nameIn(pointer: string): string | undefined {
  const [keyword, name = '0', ...deeper] = stepsOf(pointer)
  const isDefinition = (keyword === '$defs' || keyword === 'definitions') && deeper.length === 0
  return isDefinition && !MADE_UP_NAME.test(name) ? name : undefined
}

// Walks a JSON Schema by its keywords, since a `default` or a property's name may look like one.
import { isObject } from '../../config/options.ts'
import type { JsonSchema } from './document.ts'

const HOLD_SCHEMAS = new Set(
  `additionalProperties allOf anyOf contains contentSchema else if items not oneOf prefixItems
  propertyNames then unevaluatedItems unevaluatedProperties`.split(/\s+/),
)
const HOLD_SCHEMAS_BY_NAME = new Set(['dependentSchemas', 'patternProperties', 'properties'])

export const mapValues = <From, To>(
  record: Record<string, From>,
  change: (value: From, key: string) => To,
): Record<string, To> =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]))

/** A copy in which each schema directly inside is changed. */
export function mapSubschemas(
  schema: JsonSchema,
  change: (inner: JsonSchema) => JsonSchema,
): JsonSchema {
  // `true` and `false` are schemas too.
  const one = (value: unknown): unknown => (isObject(value) ? change(value) : value)
  return mapValues(schema, (value, keyword) => {
    if (HOLD_SCHEMAS.has(keyword)) return Array.isArray(value) ? value.map(one) : one(value)
    return HOLD_SCHEMAS_BY_NAME.has(keyword) && isObject(value) ? mapValues(value, one) : value
  })
}

/** A copy in which every schema is changed, definitions too, the innermost first. */
export function mapDeeply(schema: JsonSchema, change: (it: JsonSchema) => JsonSchema): JsonSchema {
  const copy = mapSubschemas(schema, (inner) => mapDeeply(inner, change))
  if (isObject(copy.$defs)) {
    copy.$defs = mapValues(copy.$defs, (it) => (isObject(it) ? mapDeeply(it, change) : it))
  }
  return change(copy)
}

/** The schemas that a keyword holds, whether one or a list. */
export const schemasIn = (value: unknown): JsonSchema[] => [value].flat().filter(isObject)

/** A schema that takes what any of these does, or what all of them do. */
export function combined(keyword: 'anyOf' | 'allOf', schemas: JsonSchema[]): JsonSchema {
  const distinct = [...new Map(schemas.map((it) => [JSON.stringify(it), it])).values()]
  return distinct.length === 1 ? (distinct[0] as JsonSchema) : { [keyword]: distinct }
}

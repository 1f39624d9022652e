// OpenAPI lists each param, query key and header by itself, where we have one schema for them all.
import { isObject } from '../../config/options.ts'
import type { Catalog } from './catalog.ts'
import type { JsonSchema, Parameter } from './document.ts'
import type { Param } from './segments.ts'
import { combined, schemasIn } from './subschemas.ts'

export type Fields = Map<string, { schema: JsonSchema; required: boolean }>

/** The fields that a value has if it meets any one of the schemas, or all of them. */
export function joinFields(keyword: 'anyOf' | 'allOf', all: Fields[]): Fields {
  const names = new Set(all.flatMap((fields) => [...fields.keys()]))
  return new Map(
    Array.from(names, (name) => {
      const found = all.flatMap((fields) => fields.get(name) ?? [])
      const demands = found.filter((field) => field.required).length
      const schemas = found.map((field) => field.schema)
      const required = keyword === 'anyOf' ? demands === all.length : demands > 0
      return [name, { schema: combined(keyword, schemas), required }]
    }),
  )
}

/** The named fields of an object's schema, through references, unions and intersections. */
export function fieldsOf(schema: JsonSchema, catalog: Catalog, way: JsonSchema[] = []): Fields {
  if (way.includes(schema)) return new Map()
  const inner = (schemas: unknown): Fields[] =>
    schemasIn(schemas).map((it) => fieldsOf(it, catalog, [...way, schema]))
  const required = [schema.required].flat()
  const own = Object.entries(isObject(schema.properties) ? schema.properties : {})
    .filter(([, field]) => field !== false)
    .map(
      ([name, field]) =>
        [
          name,
          { schema: isObject(field) ? field : {}, required: required.includes(name) },
        ] as const,
    )
  return joinFields('allOf', [
    new Map(own),
    ...inner(catalog.targets.get(schema.$ref)?.schema),
    ...inner(schema.allOf),
    joinFields('anyOf', inner(schema.anyOf ?? schema.oneOf)),
  ])
}

export const parametersIn = (place: Parameter['in'], fields: Fields): Parameter[] =>
  Array.from(fields, ([name, { schema, required }]) => ({
    name,
    in: place,
    required,
    ...(typeof schema.description === 'string' && { description: schema.description }),
    schema,
  }))

/** What the pattern and the schemas say of a param. */
export function schemaOfParam({ source, isCatchAll }: Param, types: JsonSchema[]): JsonSchema {
  const schema = types.length > 0 ? combined('allOf', types) : { type: 'string' }
  if (isCatchAll) return { description: 'The rest of the path, slashes included.', ...schema }
  if (!source) return schema
  const pattern = `^(?:${source})$`
  return schema.pattern ? { allOf: [schema, { pattern }] } : { ...schema, pattern }
}

// Where a converter writes `additionalProperties: false` of an object that may have more fields.
import { isObject } from '../../config/options.ts'
import type { Schema } from '../../middleware/validate/standard-schema.ts'
import { type ConvertOptions, toJsonSchema, vendorOf } from './convert.ts'
import type { JsonSchema } from './document.ts'
import { isOwn, schemaAt } from './pointers.ts'
import { mapDeeply, schemasIn } from './subschemas.ts'

const isClosed = (schema: JsonSchema): boolean =>
  schema.additionalProperties === false || schema.unevaluatedProperties === false

const opened = (schema: JsonSchema): JsonSchema =>
  isClosed(schema)
    ? { ...schema, additionalProperties: undefined, unevaluatedProperties: undefined }
    : schema

const namesOf = ({ properties }: JsonSchema): string =>
  JSON.stringify(Object.keys(isObject(properties) ? properties : {}).sort())

/**
 * A response's schema. What a schema gives is closed if it drops unknown fields, but no body passes
 * through it. So only a strict object stays closed, which is one that is closed as an input too.
 */
export function asSent(schema: Schema, place: string, options: ConvertOptions): JsonSchema {
  const output = toJsonSchema(schema, 'output', place, options)
  const isStrict = new Map<string, boolean>()
  try {
    mapDeeply(toJsonSchema(schema, 'input', place, options), (it) => {
      if (it.properties)
        isStrict.set(namesOf(it), isClosed(it) && (isStrict.get(namesOf(it)) ?? true))
      return it
    })
  } catch {
    // Only the output needs a JSON Schema, and an open object promises nothing false.
  }
  return mapDeeply(output, (it) => (!it.properties || isStrict.get(namesOf(it)) ? it : opened(it)))
}

const COMBINERS = ['allOf', 'anyOf', 'oneOf']

/** In Zod's intersections a field is known if any side knows it. In `allOf`, each side is alone. */
export function withPooledKeys(root: JsonSchema, source: Schema): JsonSchema {
  if (vendorOf(source) !== 'zod') return root

  /** The schema itself if no side of it is closed. */
  function asSide(schema: JsonSchema, way: string[]): JsonSchema {
    const { $ref, ...own } = schema
    if (isOwn($ref) && !way.includes($ref)) {
      const target = schemaAt(root, $ref)
      const side = asSide(target, [...way, $ref])
      return side === target ? schema : { ...side, ...own, title: undefined }
    }
    let side = opened(schema)
    for (const keyword of COMBINERS) {
      const members = schemasIn(schema[keyword])
      const sides = members.map((it) => asSide(it, way))
      if (sides.some((it, i) => it !== members[i])) side = { ...side, [keyword]: sides }
    }
    return side
  }

  return mapDeeply(root, (schema) => {
    const members = schemasIn(schema.allOf)
    if (members.length < 2) return schema
    const allOf = members.map((it) => asSide(it, []))
    const areClosed = members.every((it) => isClosed(isOwn(it.$ref) ? schemaAt(root, it.$ref) : it))
    return { ...schema, allOf, ...(areClosed && { unevaluatedProperties: false }) }
  })
}

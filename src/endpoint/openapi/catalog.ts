// Each converted schema is a document of its own, whose references point into itself. The catalog
// gives their targets ids that hold for all of them, and equal targets the same one.

import type { Part } from '../../middleware/validate/error.ts'
import type { Schema } from '../../middleware/validate/standard-schema.ts'
import { checkArrival } from './arrival.ts'
import { asSent, withPooledKeys } from './closed-objects.ts'
import { type ConvertOptions, toJsonSchema } from './convert.ts'
import type { JsonSchema } from './document.ts'
import { nameIn, relinked, schemaAt } from './pointers.ts'

export interface Target {
  name: string | undefined
  schema: JsonSchema
}

export interface Catalog {
  /** By the `$ref` that stands for each until it has its place in the document. */
  readonly targets: ReadonlyMap<unknown, Target>
  /** `place` says whose schema it is, for an error. */
  describeInput(schema: Schema, part: Part, place: string): JsonSchema
  describeOutput(schema: Schema, place: string): JsonSchema
}

/** A target apart from where its references lead, as a number, and those references. */
type Outline = [number: number, pointers: string[]]

function remembered<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!known.has(key)) known.set(key, make())
  return known.get(key) as Value
}

const numberIn = (numbers: Map<string, number>, text: string): number =>
  remembered(numbers, text, () => numbers.size)

export function createCatalog(options: ConvertOptions): Catalog {
  const targets = new Map<string, Target>()
  const outlineNumbers = new Map<string, number>()
  const targetNumbers = new Map<string, number>()
  const described = new Map<Part | 'response', Map<Schema, JsonSchema>>()

  function outlineOf(root: JsonSchema, pointer: string): Outline {
    const pointers: string[] = []
    const schema = relinked(schemaAt(root, pointer), (next) => String(pointers.push(next)))
    return [numberIn(outlineNumbers, JSON.stringify([nameIn(pointer), schema])), pointers]
  }

  function takeIn(root: JsonSchema): JsonSchema {
    const outlines = new Map<string, Outline>()
    const ids = new Map<string, string>()
    const outlineAt = (at: string): Outline => remembered(outlines, at, () => outlineOf(root, at))
    function idOf(pointer: string): string {
      const identify = (): string => `#${numberIn(targetNumbers, fingerprint(pointer, outlineAt))}`
      const id = remembered(ids, pointer, identify)
      if (!targets.has(id)) {
        // It is listed before its schema is read, which may lead back to it.
        const target = { name: nameIn(pointer), schema: {} }
        targets.set(id, target)
        target.schema = relinked(schemaAt(root, pointer), idOf)
      }
      return id
    }
    return relinked(root, idOf)
  }

  function once(use: Part | 'response', schema: Schema, convert: () => JsonSchema): JsonSchema {
    const known = remembered(described, use, () => new Map<Schema, JsonSchema>())
    return remembered(known, schema, () => takeIn(withPooledKeys(convert(), schema)))
  }

  return {
    targets,
    describeInput: (schema, part, place) =>
      once(part, schema, () => {
        const converted = toJsonSchema(schema, 'input', place, options)
        checkArrival(schema, part, place, options)
        return converted
      }),
    describeOutput: (schema, place) =>
      once('response', schema, () => asSent(schema, place, options)),
  }
}

/** The same text for two targets if they, and all that they lead to, are the same. */
function fingerprint(start: string, outlineAt: (pointer: string) => Outline): string {
  const reached = new Map([[start, 0]])
  let text = ''
  // The map grows while it is read.
  for (const pointer of reached.keys()) {
    const [number, pointers] = outlineAt(pointer)
    text += `${number}:${pointers.map((next) => numberIn(reached, next))};`
  }
  return text
}

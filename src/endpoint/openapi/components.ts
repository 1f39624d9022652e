// Moves to `components` the schemas that are named or recursive, and the objects that occur twice.
import { URL_ENCODED } from '../../http/media-type.ts'
import type { Catalog } from './catalog.ts'
import type { Content, JsonSchema, Operation, SchemaHolder } from './document.ts'
import { asComponentName, claim } from './names.ts'
import { mapSubschemas } from './subschemas.ts'

/** Rewrites the operations' schemas in place, and gives those that they now refer to. */
export function moveToComponents(
  operations: Operation[],
  { targets }: Catalog,
): Record<string, JsonSchema> {
  const holdersIn = (content: Content = {}): SchemaHolder[] => Object.values(content)
  const outputs = operations.flatMap((it) =>
    Object.values(it.responses).flatMap(({ content }) => holdersIn(content)),
  )
  const inputs = operations.flatMap((it) => [
    ...(it.parameters ?? []),
    ...holdersIn(it.requestBody?.content),
  ])
  // A form stands under two content types, and is still one use.
  const repeats = new Set(operations.map((it) => it.requestBody?.content[URL_ENCODED]))
  const uses = [...outputs, ...inputs].filter((holder) => !repeats.has(holder))
  const counts = countObjects(uses, targets)
  // A library may write a recursive schema out once more at the root.
  const recursive = new Map(
    Array.from(targets, ([id, { schema }]) => [JSON.stringify(schema), id] as const).filter(
      ([text]) => text.includes('"$ref"'),
    ),
  )
  const components = new Map<string, JsonSchema>()
  const names = new Map<unknown, string>()
  const taken = new Map<string, number>()

  function refer(key: unknown, schema: JsonSchema, suffix: string, given = schema.title): string {
    if (!names.has(key)) {
      const wanted = typeof given === 'string' && given ? asComponentName(given) : undefined
      const name = claim(taken, wanted ? wanted + (taken.has(wanted) ? suffix : '') : 'Schema')
      names.set(key, name)
      components.set(name, withReferences(schema, suffix))
    }
    return `#/components/schemas/${names.get(key)}`
  }

  function withReferences(schema: JsonSchema, suffix: string): JsonSchema {
    const copy = mapSubschemas(schema, (inner) => moved(inner, suffix))
    const target = targets.get(schema.$ref)
    return target ? { ...copy, $ref: refer(schema.$ref, target.schema, suffix, target.name) } : copy
  }

  function moved(schema: JsonSchema, suffix: string): JsonSchema {
    const text = JSON.stringify(schema)
    if (!schema.$ref && recursive.has(text)) {
      return withReferences({ $ref: recursive.get(text) }, suffix)
    }
    const isShared = schema.properties && (schema.title || (counts.get(text) ?? 0) > 1)
    return isShared ? { $ref: refer(text, schema, suffix) } : withReferences(schema, suffix)
  }

  // Where a schema takes other values than it gives, the responses get its plain name.
  for (const holder of outputs) holder.schema = moved(holder.schema, '')
  for (const holder of inputs) holder.schema = moved(holder.schema, 'Input')
  return Object.fromEntries(components)
}

/** How often each object's schema occurs, by its text. What is inside a repeat is not counted again. */
function countObjects(holders: SchemaHolder[], targets: Catalog['targets']): Map<string, number> {
  const counts = new Map<string, number>()
  const unvisited = new Map(targets)
  function visit(schema: JsonSchema): JsonSchema {
    if (schema.properties) {
      const text = JSON.stringify(schema)
      const earlier = counts.get(text) ?? 0
      counts.set(text, earlier + 1)
      if (earlier > 0) return schema
    }
    const target = unvisited.get(schema.$ref)
    unvisited.delete(schema.$ref)
    if (target) mapSubschemas(target.schema, visit)
    return mapSubschemas(schema, visit)
  }
  for (const { schema } of holders) visit(schema)
  return counts
}

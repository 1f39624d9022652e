// Is a body one that its schema gives? Standard Schema only goes from input to output, so this
// looks for an input that the schema turns into a value of the body's shape.
import { pathOf } from '../middleware/validate/error.ts'
import type { Schema, SchemaIssue } from '../middleware/validate/standard-schema.ts'

/** The libraries' own ways back from an output. */
interface Reversible extends Schema {
  /** ArkType: the schema of the output. */
  out?: Schema
  /** Zod: the input for an output. It throws for a transform that has no way back. */
  safeEncodeAsync?(output: unknown): Promise<{ data?: unknown; error?: { issues: SchemaIssue[] } }>
}

/** What is wrong with a body, which is sent as `text`. */
export async function faultsOf(schema: Reversible, body: unknown, text: string): Promise<string[]> {
  const sent: unknown = JSON.parse(text)
  const encoded = await schema.safeEncodeAsync?.(body).catch(() => undefined)
  const out = Reflect.get(schema['~standard'], 'vendor') === 'arktype' ? schema.out : undefined
  // A schema may take a Date itself, or the text that it is sent as.
  const inputs = [...(encoded && !encoded.error ? [encoded.data] : []), body, sent]
  let refusal: readonly SchemaIssue[] | undefined = encoded?.error?.issues
  let changes: string[] | undefined
  for (const input of inputs) {
    const result = await (out ?? schema)['~standard'].validate(input)
    if (result.issues) {
      refusal ??= result.issues
      continue
    }
    const found = differences(sent, JSON.parse(JSON.stringify(result.value) ?? 'null'), 'body')
    if (found.length === 0) return []
    changes ??= found
  }
  return changes ?? Array.from(refusal ?? [], inWords)
}

const inWords = (issue: SchemaIssue): string =>
  `${['body', ...pathOf(issue)].map(String).join('.')}: ${issue.message}`

function kindOf(json: unknown): string {
  if (json === null) return 'null'
  return Array.isArray(json) ? 'array' : typeof json
}

/** In fields and their kinds. Values may differ, since a schema may trim or round. */
function differences(sent: unknown, given: unknown, path: string): string[] {
  if (given === undefined) return [`${path}: the schema drops it`]
  if (sent === undefined) return [`${path}: missing`]
  if (kindOf(sent) !== kindOf(given)) return [`${path}: ${kindOf(sent)}, not ${kindOf(given)}`]
  if (typeof sent !== 'object' || !sent) return []
  const [ours, theirs] = [new Map(Object.entries(sent)), new Map(Object.entries(given as object))]
  return [...new Set([...ours.keys(), ...theirs.keys()])].flatMap((key) =>
    differences(ours.get(key), theirs.get(key), `${path}.${key}`),
  )
}

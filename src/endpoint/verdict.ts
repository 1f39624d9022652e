import { isThenable } from '../http/answer.ts'
import type { Schema, SchemaResult } from '../middleware/validate/standard-schema.ts'

/** What a schema says of a value. Undefined if it throws or answers later, since start-up cannot wait. */
export function resultNow(schema: Schema, value: unknown): SchemaResult | undefined {
  try {
    const result = schema['~standard'].validate(value)
    if (!isThenable(result)) return result
    result.then(undefined, () => undefined)
    return undefined
  } catch {
    return undefined
  }
}

/** Whether a schema takes a value, if that can be known now. */
export function verdictOn(schema: Schema, value: unknown): boolean | undefined {
  const result = resultNow(schema, value)
  return result && !result.issues
}

import { isThenable } from '../http/answer.ts'
import type { Schema } from '../middleware/validate/standard-schema.ts'

/** Whether a schema takes a value. Undefined if it throws or answers later, since start-up cannot wait. */
export function verdictOn(schema: Schema, value: unknown): boolean | undefined {
  try {
    const result = schema['~standard'].validate(value)
    if (!isThenable(result)) return !result.issues
    result.then(undefined, () => undefined)
    return undefined
  } catch {
    return undefined
  }
}

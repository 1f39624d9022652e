import { createRecord } from '../tree/record.ts'

/** A query or a form as an object, in which a repeated key holds an array. */
export function groupEntries<Value>(
  entries: Iterable<[string, Value]>,
): Record<string, Value | Value[]> {
  const record = createRecord<Value | Value[]>()
  for (const [key, value] of entries) {
    const earlier = record[key]
    if (Array.isArray(earlier)) earlier.push(value)
    else record[key] = earlier === undefined ? value : [earlier, value]
  }
  // A plain object, which schemas expect. Spreading makes even `__proto__` an own key.
  return { ...record }
}

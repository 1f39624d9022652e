/** Undefined for a value that is neither of the two. */
export function bytesOf(value: unknown): Uint8Array<ArrayBuffer> | undefined {
  if (value instanceof ArrayBuffer) return new Uint8Array(value)
  return value instanceof Uint8Array ? (value as Uint8Array<ArrayBuffer>) : undefined
}

/** Reports a mistake of the programmer: what is wrong, the value, and what to write instead. */
export function invalid(subject: string, value: unknown, mend: string): never {
  throw new TypeError(`Invalid ${subject} ${quoted(value)}: ${mend}`)
}

function quoted(value: unknown): string {
  if (value instanceof RegExp || typeof value === 'number') return String(value)
  return JSON.stringify(value) ?? typeof value
}

/** Reports a mistake of the programmer: what is wrong, the value, and what to write instead. */
export function invalid(subject: string, value: unknown, mend: string): never {
  const quoted =
    value instanceof RegExp || typeof value === 'number'
      ? value
      : (JSON.stringify(value) ?? typeof value)
  throw new TypeError(`Invalid ${subject} ${quoted}: ${mend}`)
}

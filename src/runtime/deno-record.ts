type DenoRecord = Record<string, unknown>

const keys = new Map<string, symbol>()

/** Deno keeps its records of an object under symbols that it does not export. */
export function denoRecord(holder: object, description: string): DenoRecord | undefined {
  const known = keys.get(description)
  if (known) return Reflect.get(holder, known)
  const symbols = [holder, Object.getPrototypeOf(holder)].flatMap(Object.getOwnPropertySymbols)
  const key = symbols.find((it) => it.description === description)
  if (key) keys.set(description, key)
  return key && Reflect.get(holder, key)
}

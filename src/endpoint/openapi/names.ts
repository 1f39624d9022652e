/** The first of `wanted`, `wanted2`, `wanted3`… that is free, which it then takes. */
export function claim(taken: Map<string, number>, wanted: string): string {
  let count = taken.get(wanted) ?? 0
  let name = wanted
  while (taken.has(name)) name = `${wanted}${++count}`
  taken.set(wanted, count).set(name, 1)
  return name
}

/** The only characters that the name of a component may have. */
export const asComponentName = (text: string): string => text.replace(/[^\w.-]+/g, '_')

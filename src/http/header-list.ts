/** The entries of a header that lists names, such as `Vary`, in lower case. */
export const namesListedIn = (headers: Headers, header: string): string[] =>
  (headers.get(header) ?? '').split(',').map((name) => name.trim().toLowerCase())

export function addVary(headers: Headers, names: readonly string[]): void {
  if (names.length === 0) return
  if (!headers.has('vary')) {
    headers.set('vary', names.join(', '))
    return
  }
  const present = namesListedIn(headers, 'vary')
  if (present.includes('*')) return
  for (const name of names) if (!present.includes(name.toLowerCase())) headers.append('vary', name)
}

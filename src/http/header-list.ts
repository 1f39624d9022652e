/** The entries of a header that lists names, such as `Vary`, in lower case. */
export const namesListedIn = (headers: Headers, header: string): string[] =>
  (headers.get(header) ?? '').split(',').map((name) => name.trim().toLowerCase())

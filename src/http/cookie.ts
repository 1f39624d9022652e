/** The value of a request's first cookie of that name, in any case, without its quotes. */
export function cookieIn(headers: Headers, name: string): string | undefined {
  const start = `${name.toLowerCase()}=`
  const pairs = (headers.get('cookie') ?? '').split(';').map((pair) => pair.trim())
  const found = pairs.find((pair) => pair.toLowerCase().startsWith(start))
  return found?.slice(start.length).replace(/^"(.*)"$/, '$1')
}

import { decodeFormText } from './decode.ts'

export interface Pair {
  /** Decoded. */
  key: string
  /** Both as they were sent. */
  encodedKey: string
  encodedValue: string
}

/** The pairs of a query. Unlike URLSearchParams, it keeps bytes that are not UTF-8. */
export function parseQuery(search: string): Pair[] {
  const pairs: Pair[] = []
  for (const text of search.slice(1).split('&')) {
    const [encodedKey = ''] = text.split('=', 1)
    if (text) {
      pairs.push({
        key: decodeFormText(encodedKey),
        encodedKey,
        encodedValue: text.slice(encodedKey.length + 1),
      })
    }
  }
  return pairs
}

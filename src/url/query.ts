import { decodeFormText } from './decode.ts'

export interface Pair {
  /** Decoded. */
  key: string
  /** As it was sent. */
  encodedValue: string
  /** The whole pair as it was sent. */
  text: string
}

/** The pairs of a query. Unlike URLSearchParams, it keeps bytes that are not UTF-8. */
export function parseQuery(search: string): Pair[] {
  const pairs: Pair[] = []
  for (const text of search.slice(1).split('&')) {
    const [key = ''] = text.split('=', 1)
    if (text) {
      pairs.push({ key: decodeFormText(key), encodedValue: text.slice(key.length + 1), text })
    }
  }
  return pairs
}

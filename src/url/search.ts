import { percentEncode } from './escape.ts'

/** Empty, or `?` and the query with what the URL standard encodes encoded. */
export const canonicalSearch = (text: string): string =>
  text
    .replace(/^\??(.?)/s, (_, first) => first && `?${first}`)
    .replace(/[^!-~]+|["#<>']/g, percentEncode)

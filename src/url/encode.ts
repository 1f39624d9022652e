// Turns text of one part of a URL into inert text of another.
import { decodeOnly, percentEncode } from './escape.ts'

const escapeAscii = (character: string): string =>
  `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`

/** Plain text as part of a path. Its slashes stay slashes. */
export const textToPath = (text: string): string =>
  text.replace(/[^!-~]+|["#%<>?\\^`{}]/g, percentEncode)

/** Part of a canonical path as a query value, byte for byte and escaped as Go does it. */
export const pathToQuery = (encoded: string): string =>
  encoded.replace(/%(?![\dA-F]{2})|[^\w.~%-]/g, escapeAscii).replaceAll('%20', '+')

export const textToQuery = (text: string): string => pathToQuery(textToPath(text))

/** Part of a canonical query as part of a path, byte for byte. */
export const queryToPath = (encoded: string): string =>
  decodeOnly(encoded.replace(/%(?![\dA-Fa-f]{2})|[?\\^`{}]/g, escapeAscii), /[\w.~!$&-,/:;=@-]/)

/** A query value as part of a path: there, `+` is a space. */
export const queryValueToPath = (encoded: string): string =>
  queryToPath(encoded.replaceAll('+', '%20'))

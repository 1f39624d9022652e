/** Percent-encodes as UTF-8. A lone surrogate becomes U+FFFD, as in the URL standard. */
export const percentEncode = (text: string): string =>
  encodeURIComponent(text.toWellFormed()).replaceAll("'", '%27')

/** Decodes the escapes of ASCII characters that `wanted` accepts, and upper-cases the rest. */
export const decodeOnly = (text: string, wanted: RegExp): string =>
  text.replace(/%../g, (escaped) => {
    const character = String.fromCharCode(Number(escaped.replace('%', '0x')))
    return wanted.test(character) ? character : escaped.toUpperCase()
  })

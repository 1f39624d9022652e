// Converts to and from "byte strings", in which each character stands for one byte. Apache and
// nginx decode a path to bytes, which need not be UTF-8, so `/caf%C3%A9` is '/caf\xC3\xA9' to them.

const encoder = /* @__PURE__ */ new TextEncoder()
const decoder = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true })

const NON_ASCII = /[^\0-\x7f]/
const NON_ASCII_RUN = /[^\0-\x7f]+/g

/** Encodes text as UTF-8: `é` becomes '\xC3\xA9'. A lone surrogate is encoded as U+FFFD. */
export function textToBytes(text: string): string {
  if (!NON_ASCII.test(text)) return text
  return text.replace(NON_ASCII_RUN, (run) => {
    let bytes = ''
    for (const byte of encoder.encode(run)) bytes += String.fromCharCode(byte)
    return bytes
  })
}

/** Decodes UTF-8. Bytes that are not UTF-8 become U+FFFD. */
export function bytesToText(bytes: string): string {
  if (!NON_ASCII.test(bytes)) return bytes
  return decoder.decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)))
}

/** Decodes each percent-escape once. A stray `%` stays, and other text is encoded as UTF-8. */
export function decodeToBytes(percentEncoded: string): string {
  const bytes = textToBytes(percentEncoded)
  if (!bytes.includes('%')) return bytes
  return bytes.replace(/%[\da-f]{2}/gi, (escaped) =>
    String.fromCharCode(parseInt(escaped.slice(1), 16)),
  )
}

/**
 * Percent-encodes the bytes that `unsafe` matches, and no others. `unsafe` is a character class
 * such as `/[^!-~]/g`. It works without the `g` flag too, but is then copied for each use.
 */
export function escapeBytes(bytes: string, unsafe: RegExp, hexCase: 'upper' | 'lower'): string {
  if (bytes.search(unsafe) < 0) return bytes
  const everyUnsafe = unsafe.global ? unsafe : new RegExp(unsafe, `${unsafe.flags}g`)
  return bytes.replace(everyUnsafe, (run) => {
    let escaped = ''
    for (const byte of run) escaped += `%${byte.charCodeAt(0).toString(16).padStart(2, '0')}`
    return hexCase === 'upper' ? escaped.toUpperCase() : escaped
  })
}

/** Lower-cases the ASCII letters only, since other bytes are parts of characters. */
export const lowerCaseAscii = (bytes: string): string =>
  /[A-Z]/.test(bytes) ? bytes.replace(/[A-Z]+/g, (run) => run.toLowerCase()) : bytes

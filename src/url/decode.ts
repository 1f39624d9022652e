const utf8 = /* @__PURE__ */ new TextDecoder('utf-8', { ignoreBOM: true })

/** Decodes without failing: a stray `%` stays, and bytes that are not UTF-8 become U+FFFD. */
export const decodeLeniently = (text: string): string =>
  text.replace(/(?:%[\da-f]{2})+/gi, (run) =>
    utf8.decode(Uint8Array.from(run.slice(1).split('%'), (hex) => parseInt(hex, 16))),
  )

/** Decodes a key or a value of a query or a form. */
export const decodeFormText = (text: string): string => decodeLeniently(text.replaceAll('+', ' '))

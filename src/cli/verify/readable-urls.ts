// Shows `/%D0%B4%D0%BE%D0%BC` as `/дом` in the terminal and the HTML report, as a browser's address
// bar does. The JSON result and the suggested rules keep the encoded form.
import { decodeLeniently } from '../../url/percent-encoding.ts'
import type { Result } from './result.ts'

/** Matches one encoded character outside ASCII. Decoding `%2F` or `%20` would change the URL. */
const ENCODED_CHARACTER = /%[C-F][\dA-F](?:%[89AB][\dA-F])+/gi

/** A space or an invisible character stays encoded, since it may be why the URL is lost. */
const INVISIBLE = /[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}\uFFFD]/u

export function withReadableUrls(result: Result): Result {
  const misses = result.misses.map((miss) => ({
    ...miss,
    url: toReadable(miss.url),
    expected: miss.expected && toReadable(miss.expected),
    hops: miss.hops.map((hop) => ({ ...hop, url: toReadable(hop.url) })),
    linkedFrom: miss.linkedFrom?.map(toReadable),
    suggestion: miss.suggestion && { ...miss.suggestion, to: toReadable(miss.suggestion.to) },
    suggestionReason: miss.suggestionReason && toReadable(miss.suggestionReason),
  }))
  return { ...result, misses, notes: result.notes.map(toReadable) }
}

const toReadable = (text: string): string =>
  text.replace(ENCODED_CHARACTER, (encoded) => {
    const character = decodeLeniently(encoded)
    return INVISIBLE.test(character) ? encoded : character
  })

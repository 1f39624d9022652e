import type { Context } from '../../router/types.ts'
import { decodeFormText } from '../../url/decode.ts'
import { parseQuery } from '../../url/query.ts'

export const MASK = '[masked]'

export const isSensitive = (name: string): boolean =>
  /auth|cookie|token|secret|key|passw|pwd|session|credential|signature|jwt|^(?:code|sig|sid|pass)$/i.test(
    name,
  )

// Masking a shorter value wherever it stands would garble the rest.
const MIN_SECRET_LENGTH = 6
const MAX_SECRETS = 200

/** The credentials of the request, which an error's message may repeat. */
function secretsOf(c: Context, headers: [string, string][]): string[] {
  const inHeaders = headers
    .filter(([name]) => isSensitive(name))
    .flatMap(([, value]) => [
      value,
      ...value.split(/[\s;,]+/).flatMap((part) => [part, part.replace(/^[^=]*=/, '')]),
    ])
  const inQuery = [c.original.search, c.search]
    .flatMap(parseQuery)
    .filter(({ key }) => isSensitive(key))
    .flatMap(({ encodedValue }) => [encodedValue, decodeFormText(encodedValue)])
  return [...new Set([...inHeaders, ...inQuery])]
    .filter((secret) => secret.length >= MIN_SECRET_LENGTH && !/^(?:bearer|digest)$/i.test(secret))
    .sort((a, b) => b.length - a.length)
    .slice(0, MAX_SECRETS)
}

/** Hides the request's credentials in any text, and those that URLs in the text carry. */
export function masker(c: Context, headers: [string, string][]): (text: string) => string {
  const secrets = secretsOf(c, headers)
  return (text) =>
    secrets
      .reduce((masked, secret) => masked.replaceAll(secret, MASK), text)
      .replace(/(?<=:\/\/)[^\s/@]+(?=@)/g, MASK)
      .replace(/(?<=[?&])([^\s?&=]+)=[^\s&"']*/g, (pair, key) =>
        isSensitive(decodeFormText(key)) ? `${key}=${MASK}` : pair,
      )
}

// The two headers of Basic authentication: the client's `Authorization`, and the server's challenge.
import { percentEncode } from '../../url/percent-encoding.ts'

export interface Credentials {
  name: string
  password: string
}

/** Returns undefined for anything but `name:password` in UTF-8 and Base64. */
export function readCredentials(headers: Headers): Credentials | undefined {
  const base64 = /^basic (\S+)$/i.exec(headers.get('authorization') ?? '')?.[1]
  if (!base64) return undefined
  try {
    const bytes = Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))
    // Unlike `basicAuth`, this does not normalize the text, because the exact bytes were hashed.
    const text = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes)
    const colon = text.indexOf(':')
    return colon < 0 ? undefined : { name: text.slice(0, colon), password: text.slice(colon + 1) }
  } catch {
    return undefined
  }
}

/** Returns the value of `WWW-Authenticate` for a realm, which may hold any text. */
export function basicChallenge(realm: string): string {
  const ascii = realm.replace(/[^ -~]+/g, percentEncode)
  return `Basic realm="${ascii.replace(/["\\]/g, '\\$&')}"`
}

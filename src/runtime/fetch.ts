// How the runtimes' `fetch` differs.
import { isDeno, isNode, isWorkerd } from './platform.ts'

/**
 * Whether `fetch` has decoded the body and kept the headers that say otherwise. Deno's and srvx's
 * servers know that of the fetched Response, and not of a copy. workerd and Bun know it of both.
 */
export function hasStaleEncoding(response: Response): boolean {
  const codings = response.url && response.headers.get('content-encoding')
  if (!codings) return false
  if (isDeno()) return decodedByDeno(response)
  return isNode() && codings.split(',').every(decodedByNode)
}

/** It depends on what was asked, which only Deno's own record of the Response tells. */
function decodedByDeno(response: Response): boolean {
  const key = Object.getOwnPropertySymbols(response).find((it) => it.description === 'response')
  // Versions without this field take the headers off themselves.
  return key !== undefined && Reflect.get(response, key).bodyDecoded === true
}

function decodedByNode(coding: string): boolean {
  if (/^\s*(?:(?:x-)?gzip|deflate|br)\s*$/i.test(coding)) return true
  const { undici = '' } = Reflect.get(globalThis, 'process')?.versions ?? {}
  const [major = 0, minor = 0] = (undici as string).split('.').map(Number)
  return /^\s*zstd\s*$/i.test(coding) && (major > 7 || (major === 7 && minor >= 11))
}

/** Node would decode a range of a compressed body as if it were the whole. */
export const fetchDecodesRanges = (): boolean => isNode()

/**
 * Takes no Request, since Deno drops a Request's `Content-Length`. `decompress` is Bun's: it leaves
 * the body as the upstream sent it. So is `timeout`, which would give up after five minutes.
 */
export const fetchAsItIs = (url: string, init: RequestInit): Promise<Response> =>
  fetch(url, { ...init, decompress: false, timeout: false } as RequestInit)

/** Only Workers' fetch can carry a WebSocket through. */
export const fetchCarriesWebSockets = (): boolean => isWorkerd()

// How the runtimes' `fetch` differs.

import { denoRecord } from './deno-record.ts'
import { isBun, isDeno, isNode, isWorkerd } from './platform.ts'

let keepsTrack: boolean | undefined

/**
 * Whether `fetch` has decoded the body and kept the headers that say otherwise. Deno's and srvx's
 * servers know that of the fetched Response, and not of a copy. workerd and Bun know it of both.
 */
export function hasStaleEncoding(response: Response): boolean {
  if ((keepsTrack ??= !isDeno() && !isNode())) return false
  const codings = response.url && response.headers.get('content-encoding')
  if (!codings) return false
  if (isDeno()) return decodedByDeno(response)
  return codings.split(',').every(decodedByNode)
}

/** It depends on what was asked, which only Deno's own record of the Response tells. */
function decodedByDeno(response: Response): boolean {
  // Versions without this field take the headers off themselves.
  return denoRecord(response, 'response')?.bodyDecoded === true
}

function decodedByNode(coding: string): boolean {
  if (/^\s*(?:(?:x-)?gzip|deflate|br)\s*$/i.test(coding)) return true
  const { undici = '' } = Reflect.get(globalThis, 'process')?.versions ?? {}
  const [major = 0, minor = 0] = (undici as string).split('.').map(Number)
  return /^\s*zstd\s*$/i.test(coding) && (major > 7 || (major === 7 && minor >= 11))
}

/** Bun's shows no sign of wanting a body until it has connected. */
export const fetchReadsLate: () => boolean = isBun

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

/**
 * Deno sends a stream with its length only while it is the socket's own, which it is not after
 * `clone()`. Such a body is in memory already, in part or whole, and goes as bytes.
 */
export function withLengthKept(
  body: BodyInit | null,
  headers: Headers,
): BodyInit | null | Promise<BodyInit> {
  const maxHeld = 16 * 1024 * 1024
  const length = Number(headers.get('content-length') ?? Number.NaN)
  if (!isDeno() || !(body instanceof ReadableStream) || !(length <= maxHeld)) return body
  return denoRecord(body, '[[resourceBacking]]') ? body : new Response(body).arrayBuffer()
}

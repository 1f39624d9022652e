import { HttpError } from './http-error.ts'
import type { Context } from './types.ts'

export function rebuildRequest(
  { request, method, url }: Context,
  stream: ReadableStream | null = request.body,
): Request {
  // The Fetch standard has no Request with these methods, though some servers hand them over.
  if (/^(CONNECT|TRAC[EK])$/.test(method)) throw new HttpError(400, 'Unsupported method')
  const body = method === 'GET' || method === 'HEAD' ? null : stream
  const headers = new Headers(request.headers)
  if (!body) headers.delete('content-length')
  // Bun's fetch prefers this header to the URL.
  headers.set('host', url.host)
  const { signal, cf } = request as Request & { cf?: object }
  const init = { method, headers, body, signal, cf, redirect: 'manual', duplex: 'half' }
  return new Request(url, init as RequestInit)
}

import { cfOf } from '../runtime/cloudflare.ts'
import { HttpError } from './http-error.ts'

export function rebuildRequest(
  { request, method, url }: { request: Request; method: string; url: URL },
  stream: ReadableStream | null = request.body,
): Request {
  // The Fetch standard has no Request with these methods, though some servers hand them over.
  if (/^(CONNECT|TRAC[EK])$/.test(method)) throw new HttpError(400, 'Unsupported method')
  const body = method === 'GET' || method === 'HEAD' ? null : stream
  const headers = new Headers(request.headers)
  if (!body) headers.delete('content-length')
  // Bun's fetch prefers this header to the URL.
  headers.set('host', url.host)
  const { signal } = request
  const cf = cfOf(request)
  const init = { method, headers, body, signal, cf, redirect: 'manual', duplex: 'half' }
  return new Request(url, init as RequestInit)
}

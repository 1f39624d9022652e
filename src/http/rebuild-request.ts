import { clientSignal } from '../runtime/closing.ts'
import { cfOf } from '../runtime/cloudflare.ts'
import { HttpError } from './http-error.ts'

/** A request as the steps have left it. */
interface Rewritten {
  request: Request
  env: unknown
  method: string
  url: URL
}

export const takesBody = (method: string): boolean => method !== 'GET' && method !== 'HEAD'

/** The Fetch standard has no Request with these methods, though some servers hand them over. */
export function refuseUnfetchable(method: string): void {
  if (/^(CONNECT|TRAC[EK])$/.test(method)) throw new HttpError(400, 'Unsupported method')
}

/** `bodyOf` is asked only if the method can have a body. */
export function rebuildRequest(
  { request, env, method, url }: Rewritten,
  bodyOf: () => ReadableStream | null = () => request.body,
): Request {
  refuseUnfetchable(method)
  const body = takesBody(method) ? bodyOf() : null
  const headers = new Headers(request.headers)
  if (!body) headers.delete('content-length')
  // Bun's fetch prefers this header to the URL.
  headers.set('host', url.host)
  const signal = clientSignal(request, env)
  const init = {
    method,
    headers,
    body,
    signal,
    cf: cfOf(request),
    redirect: 'manual',
    duplex: 'half',
  }
  return new Request(url, init as RequestInit)
}

import { cfOf } from './cloudflare.ts'

/** What Deno and Bun pass as the second argument. */
interface Connection {
  remoteAddr?: { hostname?: string }
  requestIP?(request: Request): { address: string } | null
}

/** The runtime's word on who connected. An IPv4 client of an IPv6 socket is given as IPv4. */
export const peerAddress = (request: Request, env: unknown): string | undefined =>
  reportedAddress(request, env as Connection | undefined)?.replace(/^::ffff:(?=.*\.)/, '')

function reportedAddress(request: Request, connection?: Connection): string | undefined {
  const ofSocket = connection?.remoteAddr?.hostname ?? connection?.requestIP?.(request)?.address
  if (ofSocket !== undefined) return ofSocket
  // Cloudflare overwrites this header. Elsewhere a client could send it.
  return cfOf(request) ? (request.headers.get('cf-connecting-ip') ?? undefined) : undefined
}

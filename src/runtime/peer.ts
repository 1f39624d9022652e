import { cfOf } from './cloudflare.ts'
import type { Connection } from './server.ts'

/** The runtime's word on who connected. An IPv4 client of an IPv6 socket is given as IPv4. */
export function peerAddress(request: Request, env: unknown): string | undefined {
  try {
    return reportedAddress(request, env as Connection | undefined)?.replace(/^::ffff:(?=.*\.)/, '')
  } catch {
    // Deno has closed the request.
    return undefined
  }
}

function reportedAddress(request: Request, connection?: Connection): string | undefined {
  const ofSocket = connection?.remoteAddr?.hostname ?? connection?.requestIP?.(request)?.address
  if (ofSocket !== undefined) return ofSocket
  // Cloudflare overwrites this header. Elsewhere a client could send it.
  if (cfOf(request)) return request.headers.get('cf-connecting-ip') ?? undefined
  // srvx, which serves on Node, puts both onto its Request.
  const { runtime, ip } = request as { runtime?: object; ip?: string }
  return runtime && ip
}

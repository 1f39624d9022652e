import { mounts } from './mount.ts'
import type { Context } from './types.ts'

/** What Deno and Bun pass as the second argument. */
interface Connection {
  remoteAddr?: { hostname?: string }
  requestIP?(request: Request): { address: string } | null
}

export function peerAddress({ request, env }: Context): string | undefined {
  const connection = env as Connection | undefined
  const address =
    mounts.get(request)?.outermost.clientIp ??
    connection?.remoteAddr?.hostname ??
    connection?.requestIP?.(request)?.address ??
    // Only Cloudflare sets `cf`, and it overwrites this header. Elsewhere a client could send it.
    ((request as { cf?: object }).cf && request.headers.get('cf-connecting-ip'))
  return address?.replace(/^::ffff:(?=.*\.)/, '')
}

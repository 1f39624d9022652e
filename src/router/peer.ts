import type { RequestContext } from './context.ts'

/** What Deno and Bun pass as the second argument. */
interface Connection {
  remoteAddr?: { hostname?: string }
  requestIP?(request: Request): { address: string } | null
}

/**
 * Deno's and Bun's servers drop a HEAD answer's body themselves, and need it to get the length and
 * the type right.
 */
export const hasOwnServer = (env: unknown): boolean =>
  'completed' in Object(env) || 'upgrade' in Object(env)

export function peerAddress({ request, env, mount }: RequestContext): string | undefined {
  const connection = env as Connection | undefined
  const address =
    mount?.outer.clientIp ??
    connection?.remoteAddr?.hostname ??
    connection?.requestIP?.(request)?.address ??
    // Only Cloudflare sets `cf`, and it overwrites this header. Elsewhere a client could send it.
    ((request as { cf?: object }).cf && request.headers.get('cf-connecting-ip'))
  return address?.replace(/^::ffff:(?=.*\.)/, '')
}

import { hasOwnServer } from '../runtime/server.ts'

/** The header may list other protocols too. */
export function asksForWebSocket({ headers }: Request): boolean {
  const protocols = headers.get('upgrade')
  return protocols !== null && /\bwebsocket\b/i.test(protocols)
}

/** Whether Deno's or Bun's server may turn this very Request into a socket. */
export function mayBeUpgraded(request: Request, env: unknown): boolean {
  try {
    return hasOwnServer(env) && asksForWebSocket(request)
  } catch {
    // Deno has closed the request.
    return false
  }
}

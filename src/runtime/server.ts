// What is known of the server that called `fetch`, by the arguments that it passed.
import { isWorkerd } from './platform.ts'

/** What Deno and Bun pass as the second argument. */
export interface Connection {
  remoteAddr?: { hostname?: string }
  completed?: Promise<void>
  requestIP?(request: Request): { address: string } | null
  timeout?(request: Request, seconds: number): void
}

/** The request comes straight from Deno's or Bun's server. */
export const hasOwnServer = (env: unknown): env is Connection =>
  'completed' in Object(env) || 'upgrade' in Object(env)

/** A server drops a HEAD answer's body itself, and needs it to get the length and the type right. */
export const serverDropsHeadBody = (env: unknown, ctx: unknown): boolean =>
  hasOwnServer(env) || (ctx !== undefined && isWorkerd())

/** Bun cuts a connection that has been silent for ten seconds. */
export function allowSilence(request: Request, env: unknown): void {
  if (hasOwnServer(env)) env.timeout?.(request, 0)
}

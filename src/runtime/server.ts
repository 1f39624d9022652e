// What is known of the server that called `fetch`, by the arguments that it passed.
import { isDeno, isWorkerd } from './platform.ts'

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

/** workerd would tell the length of a HEAD answer's body, but reads even an endless one to its end. */
export const drainsHeadBodies: () => boolean = isWorkerd

/** Deno keeps the connection only if the rest is cancelled. That would make workerd drop the answer. */
export const hangsUpOnHalfReadBody = (): boolean => isDeno()

/** How long Bun lets a connection be silent, by default and at most. */
export const IDLE_SECONDS = { usual: 10, most: 255 } as const

/** Bun cuts a silent connection. The setting outlasts the request, so 0, for never, must not stay. */
export function allowSilence(request: Request, env: unknown, seconds: number): void {
  if (hasOwnServer(env)) env.timeout?.(request, seconds > IDLE_SECONDS.most ? 0 : seconds)
}

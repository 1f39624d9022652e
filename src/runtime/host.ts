// What the command needs of the runtime that it runs on.
import { isBun, isDeno } from './platform.ts'

type Fetch = (request: Request, env?: unknown) => Response | Promise<Response>

/** From now on, every `fetch` in this process goes to `standIn`. */
export function replaceFetch(standIn: (input: Request | URL | string) => Promise<Response>): void {
  Reflect.set(globalThis, 'fetch', standIn)
}

/** Serves with Deno's or Bun's own server, which has WebSockets, and gives the port. Node has none. */
export function serveNatively(
  hostname: string,
  port: number,
  fetch: Fetch,
  websocket: object,
): number | undefined {
  if (isDeno())
    return Reflect.get(globalThis, 'Deno').serve({ hostname, port, onListen(): void {} }, fetch)
      .addr.port
  if (isBun())
    return Reflect.get(globalThis, 'Bun').serve({
      hostname,
      port,
      fetch,
      websocket,
      development: false,
      reusePort: false,
    }).port
  return undefined
}

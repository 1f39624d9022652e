// One shape for the WebSockets of all runtimes.
import { isNode, isWorkerd } from './platform.ts'
import { hasOwnServer } from './server.ts'

export type Message = string | ArrayBuffer | Uint8Array<ArrayBuffer>

// No runtime can pause a socket, so a reader that falls this far behind is cut off.
export const MAX_BACKLOG: number = 16 * 1024 * 1024

/** One end of a WebSocket. */
export interface Socket {
  send(message: Message): unknown
  close(code?: number, reason?: string): void
  /** The bytes that wait to be sent. */
  backlog(): number
}

export interface SocketEvents {
  open(socket: Socket): void
  message(message: Message): void
  close(code: number, reason: string): void
}

export const hasWebSockets = (): boolean => !isNode()

/** Deno and Bun, whose `fetch` cannot carry a WebSocket through as workerd's does. */
export const canAcceptSocket = (env: unknown): boolean => hasOwnServer(env)

/** Between Workers, `Upgrade` is all of a handshake. */
export const allowsBareUpgrade = (): boolean => isWorkerd()

/** Tells the events of a standard WebSocket. One that never opens is closed with 1006. */
export function listen(socket: WebSocket, events: SocketEvents): Socket {
  const own: Socket = {
    send: (message) => socket.readyState === WebSocket.OPEN && socket.send(message),
    close: (code, reason) => socket.close(code, reason),
    backlog: () => socket.bufferedAmount ?? 0,
  }
  socket.binaryType = 'arraybuffer'
  socket.addEventListener('open', () => events.open(own))
  socket.addEventListener('message', ({ data }) => events.message(data))
  socket.addEventListener('close', ({ code, reason }) => events.close(code || 1006, reason))
  socket.addEventListener('error', () => events.close(1006, ''))
  return own
}

/** Throws a SyntaxError for protocols that are no distinct tokens. */
export function connectSocket(
  url: string,
  options: { protocols: string[]; headers: Headers },
  events: SocketEvents,
): Socket & { protocol(): string } {
  // Both runtimes take settings where the standard takes the protocols.
  const settings = { ...options, headers: Object.fromEntries(options.headers) }
  const socket = new WebSocket(url.replace(/^http/, 'ws'), settings as unknown as string[])
  return { ...listen(socket, events), protocol: () => socket.protocol }
}

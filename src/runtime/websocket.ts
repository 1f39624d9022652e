// WebSockets on Deno and Bun, whose `fetch` cannot carry one as workerd's does.
import { isDeno } from './platform.ts'
import { hasOwnServer } from './server.ts'

export type Message = string | ArrayBuffer | Uint8Array<ArrayBuffer>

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

interface BunSocket extends Omit<Socket, 'backlog'> {
  getBufferedAmount(): number
}

interface BunServer {
  upgrade(request: Request, options: { data: object; headers?: Record<string, string> }): boolean
}

interface DenoApi {
  upgradeWebSocket(request: Request, options: object): { socket: WebSocket; response: Response }
}

export const canAcceptSocket = (env: unknown): boolean => hasOwnServer(env)

/** Tells the events of a standard WebSocket. One that never opens is closed with 1006. */
function listen(socket: WebSocket, events: SocketEvents): Socket {
  const own: Socket = {
    send: (message) => socket.readyState === WebSocket.OPEN && socket.send(message),
    close: (code, reason) => socket.close(code, reason),
    backlog: () => socket.bufferedAmount,
  }
  socket.binaryType = 'arraybuffer'
  socket.onopen = () => events.open(own)
  socket.onmessage = ({ data }) => events.message(data)
  socket.onclose = ({ code, reason }) => events.close(code || 1006, reason)
  socket.onerror = () => events.close(1006, '')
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

/** Upgrades the runtime's own Request, and gives the Response to return for it. */
export function acceptSocket(
  request: Request,
  env: unknown,
  protocol: string,
  events: SocketEvents,
): Response {
  if (!isDeno()) return acceptOnBun(request, env as BunServer, protocol, events)
  // Deno finds a protocol in the client's list only where a space follows each comma.
  const headers = new Headers(request.headers)
  headers.set('sec-websocket-protocol', protocol)
  const own = Object.getOwnPropertyDescriptor(request, 'headers') as PropertyDescriptor
  Object.defineProperty(request, 'headers', { value: headers, configurable: true })
  try {
    const deno: DenoApi = Reflect.get(globalThis, 'Deno')
    const { socket, response } = deno.upgradeWebSocket(request, { protocol })
    listen(socket, events)
    return response
  } finally {
    Object.defineProperty(request, 'headers', own)
  }
}

const LACKS_HANDLERS =
  'On Bun, WebSockets need the handlers of the app: write Bun.serve({ fetch: app.fetch, websocket: app.websocket })'

function acceptOnBun(
  request: Request,
  server: BunServer,
  protocol: string,
  events: SocketEvents,
): Response {
  let isOpen = false
  const data = {
    open(socket: BunSocket): void {
      isOpen = true
      events.open({
        send: (message) => socket.send(message),
        close: (code, reason) => socket.close(code, reason),
        backlog: () => socket.getBufferedAmount(),
      })
    },
    message: (_: BunSocket, message: Message) => events.message(message),
    close: (_: BunSocket, code: number, reason: string) => events.close(code, reason),
  }
  // Left alone, Bun agrees to the first protocol that the client offers.
  request.headers.delete('sec-websocket-protocol')
  let isUpgraded: boolean
  try {
    const headers = protocol ? { 'sec-websocket-protocol': protocol } : undefined
    isUpgraded = server.upgrade(request, { data, headers })
  } catch (cause) {
    throw new TypeError(LACKS_HANDLERS, { cause })
  }
  // The client has left.
  if (!isUpgraded) events.close(1006, '')
  // Bun opens the socket at once, so other handlers have got it.
  else if (!isOpen) throw new TypeError(LACKS_HANDLERS)
  return new Response(null, { status: isUpgraded ? 101 : 400 })
}

// Each runtime accepts a WebSocket in a way of its own.
import { isDeno, isWorkerd } from './platform.ts'
import { hasOwnServer } from './server.ts'
import { listen, type Message, type Socket, type SocketEvents } from './websocket.ts'

interface BunSocket extends Omit<Socket, 'backlog'> {
  getBufferedAmount(): number
}

interface BunServer {
  upgrade(request: Request, options: { data: object; headers?: Record<string, string> }): boolean
}

interface DenoApi {
  upgradeWebSocket(request: Request, options: object): { socket: WebSocket; response: Response }
}

type WorkerdSocket = WebSocket & { accept(): void }

/** Upgrades the runtime's own Request, and gives the Response to return for it. */
export function acceptSocket(
  request: Request,
  env: unknown,
  protocol: string,
  events: SocketEvents,
): Response {
  if (isWorkerd()) return acceptOnWorkerd(protocol, events)
  if (!hasOwnServer(env)) throw new TypeError(LACKS_SERVER)
  if (isDeno()) return acceptOnDeno(request, protocol, events)
  return acceptOnBun(request, env as BunServer, protocol, events)
}

const LACKS_SERVER =
  "On Deno and Bun, WebSockets need the server's second argument: pass it on, as in app.fetch(request, second)"

function acceptOnWorkerd(protocol: string, events: SocketEvents): Response {
  const pair: Record<0 | 1, WorkerdSocket> = new (Reflect.get(globalThis, 'WebSocketPair'))()
  const { 0: client, 1: server } = pair
  // At older compatibility dates, the client's close is not answered unless we do it.
  server.addEventListener('close', ({ code, reason }) => {
    if (server.readyState === WebSocket.CLOSED) return
    if (code === 1005 || code === 1006) server.close()
    else server.close(code, reason)
  })
  const socket = listen(server, events)
  server.accept()
  events.open(socket)
  const headers = protocol ? { 'sec-websocket-protocol': protocol } : undefined
  return new Response(null, { status: 101, headers, webSocket: client } as ResponseInit)
}

function acceptOnDeno(request: Request, protocol: string, events: SocketEvents): Response {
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

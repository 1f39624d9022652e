// Accepts a WebSocket on the server side. workerd, Deno and Bun each have a different API for that.
import { pendingUpgrades, upgradableOriginals } from './closed-request.ts'
import { isDeno, isWorkerd } from './platform.ts'
import { connectionOf, isNativeServer } from './server.ts'
import {
  ABNORMAL_CLOSURE,
  type Message,
  NO_STATUS_RECEIVED,
  type Socket,
  type SocketEvents,
  wrapWebSocket,
} from './websocket.ts'

interface BunSocket extends Omit<Socket, 'backlog'> {
  getBufferedAmount(): number
}

interface BunServer {
  upgrade(request: Request, options: { data: object; headers: Headers }): boolean
}

interface DenoApi {
  upgradeWebSocket(request: Request, options: object): { socket: WebSocket; response: Response }
}

type WorkerdSocket = WebSocket & { accept(): void }

const MISSING_SERVER_MESSAGE =
  "On Deno and Bun, WebSockets need the server's second argument: pass it on, as in app.fetch(request, second). To put your own values in c.env, serve withEnv(app, values)"

const MISSING_HANDLERS_MESSAGE =
  'On Bun, WebSockets need the handlers of the app: write Bun.serve({ fetch: app.fetch, websocket: app.websocket })'

/**
 * Upgrades a request to a WebSocket, and returns the Response to send. `request` must be the object
 * that the runtime gave, or be in `upgradableOriginals`.
 * `protocol` is the chosen subprotocol, or empty for none.
 */
export function acceptSocket(
  request: Request,
  env: unknown,
  protocol: string,
  events: SocketEvents,
): Response {
  if (isWorkerd()) return acceptOnWorkerd(protocol, events)
  if (!isNativeServer(env)) throw new TypeError(MISSING_SERVER_MESSAGE)
  const original = upgradableOriginals.get(request) ?? request
  if (isDeno()) return acceptOnDeno(original, protocol, events)
  return acceptOnBun(original, connectionOf(env) as BunServer, protocol, events)
}

function acceptOnWorkerd(protocol: string, events: SocketEvents): Response {
  const pair: Record<0 | 1, WorkerdSocket> = new (Reflect.get(globalThis, 'WebSocketPair'))()
  const { 0: client, 1: server } = pair
  // At older compatibility dates, workerd does not reply to the client's close frame by itself.
  server.addEventListener('close', ({ code, reason }) => {
    if (server.readyState === WebSocket.CLOSED) return
    if (code === NO_STATUS_RECEIVED || code === ABNORMAL_CLOSURE) server.close()
    else server.close(code, reason)
  })
  const socket = wrapWebSocket(server, events)
  server.accept()
  events.open(socket)
  const headers = protocol ? { 'sec-websocket-protocol': protocol } : undefined
  return new Response(null, { status: 101, headers, webSocket: client } as ResponseInit)
}

function acceptOnDeno(request: Request, protocol: string, events: SocketEvents): Response {
  // Deno finds a protocol in the client's list only if a space follows each comma. So for the time
  // of the upgrade, the request gets headers that list the chosen protocol alone.
  const headers = new Headers(request.headers)
  headers.set('sec-websocket-protocol', protocol)
  // `keepReadable` has made `headers` an own property of the request.
  const original = Object.getOwnPropertyDescriptor(request, 'headers') as PropertyDescriptor
  Object.defineProperty(request, 'headers', { value: headers, configurable: true })
  try {
    const deno: DenoApi = Reflect.get(globalThis, 'Deno')
    const { socket, response } = deno.upgradeWebSocket(request, { protocol })
    wrapWebSocket(socket, events)
    return response
  } finally {
    Object.defineProperty(request, 'headers', original)
  }
}

function acceptOnBun(
  request: Request,
  server: BunServer,
  protocol: string,
  events: SocketEvents,
): Response {
  pendingUpgrades.set(request, (response) => {
    pendingUpgrades.delete(request)
    if (response.status !== 101) {
      // A middleware has sent another response instead.
      events.close(ABNORMAL_CLOSURE, '')
      return response
    }
    const headers = new Headers(response.headers)
    if (protocol) headers.set('sec-websocket-protocol', protocol)
    return upgradeOnBun(request, server, headers, events)
  })
  return new Response(null, { status: 101 })
}

function upgradeOnBun(
  request: Request,
  server: BunServer,
  headers: Headers,
  events: SocketEvents,
): Response {
  let isOpen = false
  // `bunSocketHandlers` forwards the socket's events to this object.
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
  // With this header in place, Bun would agree to the first protocol that the client offers.
  request.headers.delete('sec-websocket-protocol')
  let isUpgraded: boolean
  try {
    isUpgraded = server.upgrade(request, { data, headers })
  } catch (cause) {
    throw new TypeError(MISSING_HANDLERS_MESSAGE, { cause })
  }
  if (!isUpgraded) {
    // The client has disconnected.
    events.close(ABNORMAL_CLOSURE, '')
    return new Response(null, { status: 400 })
  }
  // Bun opens the socket during `upgrade`. If `data.open` has not run, the server has other handlers.
  if (!isOpen) throw new TypeError(MISSING_HANDLERS_MESSAGE)
  return new Response(null, { status: 101 })
}

/** A handler that accepts a WebSocket in the runtime's own way, and answers each message. */
export const upgrading =
  (reply = (text) => text) =>
  (c) => {
    const answer = (socket, text) => socket.send(reply(text, c))
    if ('Bun' in globalThis) {
      c.env.upgrade(c.request, { data: { message: answer } })
      return new Response(null, { status: 101 })
    }
    if ('Deno' in globalThis) {
      const { socket, response } = Deno.upgradeWebSocket(c.request)
      socket.onmessage = ({ data }) => answer(socket, data)
      return response
    }
    const { 0: client, 1: server } = new WebSocketPair()
    server.accept()
    server.addEventListener('message', ({ data }) => answer(server, data))
    return new Response(null, { status: 101, webSocket: client })
  }

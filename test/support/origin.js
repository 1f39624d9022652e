// A well-behaved service to stand behind a gateway. The last segment of a path says what it does.
import { EventEmitter, once } from 'node:events'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { WebSocketServer } from 'ws'
import { CODINGS, PAGE } from './upstream.js'

/** Compresses as the client allows, and serves ranges of the compressed bytes. */
function page({ headers }, response, { chunked, always } = {}) {
  const accepted = (headers['accept-encoding'] ?? '').split(/\s*,\s*/)
  const coding = always ?? accepted.find((name) => name in CODINGS)
  const whole = coding ? CODINGS[coding][0](PAGE) : Buffer.from(PAGE)
  const [, from, to] = /^bytes=(\d+)-(\d+)$/.exec(always ? '' : (headers.range ?? '')) ?? []
  const body = from ? whole.subarray(Number(from), Number(to) + 1) : whole
  response.writeHead(from ? 206 : 200, {
    'content-type': 'text/html',
    etag: `"${coding}"`,
    ...(coding && { 'content-encoding': coding }),
    ...(from && { 'content-range': `bytes ${from}-${to}/${whole.length}` }),
    ...(!chunked && { 'content-length': body.length }),
  })
  response.end(body)
}

/** It emits `request` with what an `echo` got, `waiting` with a response, and `socket`. */
export async function startOrigin() {
  const events = new EventEmitter()
  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://origin')
    const kind = pathname.split('/').at(-1)
    if (kind === 'page') return page(request, response)
    if (kind === 'chunked') return page(request, response, { chunked: true })
    if (kind === 'stubborn') return page(request, response, { always: 'gzip' })
    if (kind === 'empty') return response.writeHead(200, { 'content-length': 0 }).end()
    if (kind === 'none') return response.writeHead(204).end()
    if (kind === 'odd') return response.writeHead(999).end()
    if (kind === 'wait') return events.emit('waiting', response)
    if (kind === 'say') return response.writeHead(302, [...searchParams].flat()).end()
    const { method, url, headers } = request
    const bytes = (await buffer(request).catch(() => undefined))?.length
    events.emit('request', { method, url, headers, bytes })
    response.end(JSON.stringify({ method, url, headers, bytes }))
  })
  const sockets = new WebSocketServer({
    server,
    handleProtocols: (offered) => offered.has('second') && 'second',
    verifyClient({ req: { url } }, done) {
      if (url.endsWith('/slow')) setTimeout(done, 200, true)
      else if (!url.endsWith('/mute')) done(!url.endsWith('/no'), 401)
    },
  })
  sockets.on('connection', (socket, request) => {
    socket.on('error', () => {})
    socket.on('message', (data, binary) => socket.send(data, { binary }))
    if (request.url.endsWith('/greet')) socket.send('welcome')
    events.emit('socket', socket, request)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const stop = () => {
    for (const socket of sockets.clients) socket.terminate()
    server.close().closeAllConnections()
  }
  return { url: `http://127.0.0.1:${server.address().port}`, events, stop }
}

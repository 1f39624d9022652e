import { EventEmitter, once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import * as zlib from 'node:zlib'

export const PAGE = 'a page that compresses well '.repeat(500)

export const CODINGS = {
  gzip: [zlib.gzipSync, zlib.gunzipSync],
  br: [zlib.brotliCompressSync, zlib.brotliDecompressSync],
  deflate: [zlib.deflateSync, zlib.inflateSync],
  zstd: [zlib.zstdCompressSync, zlib.zstdDecompressSync],
}

/** An origin for proxies. It emits `waiting` with the response of a request that it leaves open. */
export async function startUpstream() {
  const events = new EventEmitter()
  const server = createServer(async (request, response) => {
    const [, , kind, argument] = request.url.split('/')
    if (kind === 'wait') return events.emit('waiting', response, request)
    if (kind === 'coded') {
      const body = CODINGS[argument][0](PAGE)
      const headers = {
        'content-type': 'text/plain',
        'content-encoding': argument,
        'content-length': body.length,
      }
      return response.writeHead(200, headers).end(body)
    }
    if (kind === 'moved') {
      const headers = {
        location: '/elsewhere',
        'set-cookie': ['a=1', 'b=2'],
        connection: 'x-hop',
        'x-hop': '1',
      }
      return response.writeHead(302, headers).end()
    }
    const { method, url, headers } = request
    response.end(
      JSON.stringify({ method, url, headers, body: await text(request).catch(() => '') }),
    )
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const stop = () => server.close().closeAllConnections()
  return { origin: `http://127.0.0.1:${server.address().port}`, events, stop }
}

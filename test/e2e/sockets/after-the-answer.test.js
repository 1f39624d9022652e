import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import WebSocket from 'ws'
import { SERVERS, wantsOldest } from '../../../scripts/tools.js'
import { answerTo, open, send } from '../../support/http.js'
import { serving } from '../../support/serving.js'

const headers = { 'x-mark': 'm' }

const everything = (method, kind) => ({
  line: `${method} http /${kind}/7?q=1 /${kind}/:id 7 1`,
  hasHost: true,
  clientIp: '127.0.0.1',
  state: {},
  header: 'm',
  copy: [method, `/${kind}/7`, 'm', false],
})

describe.each(SERVERS)('on %s', (runtime) => {
  const it = serving(runtime, 'test/e2e/apps/late.js')
  const nextUpstream = async () => (await once(it.origin.events, 'request'))[0]
  const nextReport = async () => JSON.parse((await nextUpstream()).headers['x-report'])

  describe.each(['', '/mounted'])('at "%s"', (base) => {
    test.each(['GET', 'POST'])('work under waitUntil reads all of a %s', async (method) => {
      const report = nextReport()
      const body = method === 'POST' ? 'unread' : undefined
      await send(it.server.front, `${base}/work/7?q=1`, { method, headers, body })
      expect(await report).toEqual(everything(method, 'work'))
    })

    test('so it does when the body has been read', async () => {
      const report = nextReport()
      await send(it.server.front, `${base}/work/7?reads`, { method: 'PUT', headers, body: 'read' })
      expect((await report).copy).toEqual(['PUT', '/work/7', 'm', false])
    })

    test('so does a body that streams', async () => {
      const { text } = await send(it.server.front, `${base}/stream/7?q=1`, { headers })
      expect(JSON.parse(text)).toEqual(everything('GET', 'stream'))
    })

    test.skipIf(runtime === 'node')(
      'so do a middleware and a socket after an upgrade',
      async () => {
        const report = nextReport()
        const url = `ws://127.0.0.1:${it.server.front}${base}/socket/7?q=1`
        const socket = new WebSocket(url, { headers })
        await once(socket, 'open')
        socket.send('tell')
        const [told] = await once(socket, 'message')
        socket.close()
        expect([await report, JSON.parse(told)]).toEqual(Array(2).fill(everything('GET', 'socket')))
      },
    )

    test.each(['/mirror', '/mirror-later'])('%s completes, with a slow body too', async (path) => {
      for (const size of [0, 3, 2_000_000]) {
        const mirrored = nextUpstream()
        const method = size ? 'POST' : 'GET'
        const framing = size ? { 'content-length': size, connection: 'keep-alive' } : {}
        const outgoing = open(it.port, base + path, { method, headers: { ...headers, ...framing } })
        const answer = answerTo(outgoing)
        outgoing.write(Buffer.alloc(size >> 1))
        await sleep(50)
        outgoing.end(Buffer.alloc(size - (size >> 1)))
        expect((await answer).text).toBe('sent')
        expect(await mirrored).toMatchObject({ method, headers, bytes: size })
      }
    })
  })

  test('a copy that nobody reads leaves the body to the answer', async () => {
    expect((await send(it.port, '/echo', { method: 'POST', body: 'hello' })).text).toBe('hello')
  })

  // Older Bun does not cancel it, with or without us.
  test.skipIf(wantsOldest && runtime === 'bun')('HEAD ends an endless body', async () => {
    for (const path of ['/endless', '/silent']) await send(it.port, path, { method: 'HEAD' })
    await expect.poll(async () => (await send(it.port, '/cancels')).text).toBe('2')
  })

  test.skipIf(runtime === 'node').each([
    ['HEAD', 'websocket'],
    ['GET', 'websocket, h2c'],
  ])('the server outlives a handshake by %s for %s', async (method, upgrade) => {
    const key = { 'sec-websocket-key': btoa('0123456789abcdef'), 'sec-websocket-version': 13 }
    for (const path of ['/socket/7', '/fails-after']) {
      const outgoing = open(it.port, path, {
        method,
        headers: { upgrade, connection: 'upgrade', ...key },
      })
      outgoing.end().on('upgrade', (_, socket) => socket.destroy())
      await sleep(100)
      outgoing.destroy()
    }
    expect((await send(it.port, '/')).text).toBe('alive')
  })

  // Workers drops such a timer, and older ones do not hear of a client that leaves.
  test.skipIf(runtime === 'workerd')(
    'a read that no waitUntil announced does no harm',
    async () => {
      const report = nextUpstream()
      await send(it.port, '/unannounced')
      expect((await report).headers['x-report']).toMatch(/^(string|undefined) GET$/)
    },
  )

  test.skipIf(runtime === 'workerd')(
    "toRequest's signal still tells that the client left",
    async () => {
      const outgoing = open(it.port, '/wait').end()
      const [response] = await once(it.origin.events, 'waiting')
      outgoing.socket.resetAndDestroy()
      await once(response, 'close')
      expect(response.writableEnded).toBe(false)
    },
  )

  test.skipIf(runtime === 'node').each(['/fails-after', '/fails-within', '/outer/socket'])(
    'the server outlives an error after the upgrade of %s',
    async (path) => {
      const socket = new WebSocket(`ws://127.0.0.1:${it.port}${path}`)
      await once(socket, 'open').catch(() => {})
      socket.terminate()
      await sleep(50)
      expect((await send(it.port, '/')).text).toBe('alive')
    },
  )
})

import { once } from 'node:events'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import WebSocket from 'ws'
import { SERVERS, wantsOldest } from '../../../scripts/tools.js'
import { answerTo, open, send, sendRaw } from '../../support/http.js'
import { serving } from '../../support/serving.js'

describe.each(SERVERS)('on %s', (runtime) => {
  const it = serving(runtime, 'test/e2e/apps/relay.js')

  test.each([
    ['/gql?q', '/graphql?q'],
    ['/gql/', '/graphql/'],
    ['/gql/a', '/graphql/a'],
    ['/mounted', '/inner'],
    ['/mounted/', '/inner/'],
  ])('%s goes upstream as %s', async (path, url) => {
    expect(JSON.parse((await send(it.port, path)).text).url).toBe(url)
  })

  test.each([
    ['/api/ADMIN/x', 401],
    ['/api/admin%2Fx', 401],
    ['/api/admin%5Cx', 401],
    ['/api/admin;a/x', 401],
    ['/api/x/..%2Fadmin/x', 400],
    ['/api/books;a/b%2Fc', 200],
  ])('with a guard on /api/admin, %s gets %i', async (path, status) => {
    expect((await send(it.port, path)).status).toBe(status)
  })

  test('mapBack makes a redirect and a cookie public, and without it they pass', async () => {
    const said = {
      location: `${it.origin.url}/v2/login?next=1`,
      'set-cookie': 'id=1; Domain=up.internal; Path=/v2; HttpOnly',
    }
    const ask = async (prefix) => {
      const { headers } = await send(it.port, `${prefix}/say?${new URLSearchParams(said)}`)
      return [headers.location, ...headers['set-cookie']]
    }
    expect(await ask('/api')).toEqual(['/api/login?next=1', 'id=1; Path=/api; HttpOnly'])
    expect(await ask('/gql')).toEqual(Object.values(said))
  })

  // Bun passes it on.
  test.skipIf(runtime === 'bun')('a status that HTTP does not have is a 502', async () => {
    expect((await send(it.port, '/gql/odd')).status).toBe(502)
  })

  test.runIf(runtime === 'bun')(
    "an upstream may be silent for longer than Bun's own limit",
    async () => {
      const stream = open(it.port, '/gql/wait').end()
      const [streaming] = await once(it.origin.events, 'waiting')
      streaming.write('first ')
      const [events] = await once(stream, 'response')
      const late = answerTo(open(it.port, '/gql/wait').end())
      const [silent] = await once(it.origin.events, 'waiting')
      await sleep(15_000)
      streaming.end('second')
      silent.end('at last')
      expect([await text(events), (await late).text]).toEqual(['first second', 'at last'])
    },
  )

  describe.skipIf(runtime === 'node')('a WebSocket', () => {
    const socketTo = (path, ...rest) => new WebSocket(`ws://127.0.0.1:${it.port}${path}`, ...rest)

    /** Both ends, and the request that the upstream got. */
    async function connect(...args) {
      const client = socketTo(...args)
      const [[upstream, request]] = await Promise.all([
        once(it.origin.events, 'socket'),
        once(client, 'open'),
      ])
      return { client, upstream, request }
    }

    test('goes through with its URL, headers and protocol, and text and bytes in order', async () => {
      const headers = { cookie: 'a=1', origin: 'https://site.test', 'x-forwarded-host': 'forged' }
      const { client, request } = await connect('/api/chat?room=1', ['first', 'second'], {
        headers,
      })
      expect([client.protocol, request.url]).toEqual(['second', '/v2/chat?room=1'])
      expect(request.headers).toMatchObject({
        ...headers,
        'x-forwarded-host': `127.0.0.1:${it.port}`,
        'x-key': 'k',
      })
      const sent = ['é', Buffer.from([0, 255]), '', Buffer.alloc(500_000, 7), 'end']
      const echoed = []
      client.on('message', (data, isBinary) => echoed.push(isBinary ? data : String(data)))
      for (const message of sent) client.send(message)
      await expect.poll(() => echoed.length).toBe(sent.length)
      expect(echoed).toEqual(sent)
      client.close()
    })

    test('keeps what the upstream says first, also in a mounted Router', async () => {
      const client = socketTo('/mounted/greet')
      expect(String((await once(client, 'message'))[0])).toBe('welcome')
      client.close()
    })

    test.each([
      ['client', 1000],
      ['client', 4001],
      ['upstream', 1000],
      ['upstream', 1001],
      ['upstream', 1011],
      ['upstream', 4002],
    ])('is closed by the %s with %i and a reason', async (side, code) => {
      const ends = await connect('/api/chat')
      const closed = once(side === 'client' ? ends.upstream : ends.client, 'close')
      ends[side].close(code, 'why')
      // Older Bun reports 1001 to its own clients as 1000.
      const seen = wantsOldest && runtime === 'bun' && code === 1001 ? 1000 : code
      expect((await closed).map(String)).toEqual([String(seen), 'why'])
    })

    test.each([
      ['client', (socket) => socket.terminate()],
      ['client', (socket) => socket.close(1001)],
      ['client', (socket) => socket.close()],
      ['upstream', (socket) => socket.terminate()],
    ])('ends at the other side too, if the %s does %s', async (side, end) => {
      const ends = await connect('/api/chat')
      const other = side === 'client' ? ends.upstream : ends.client
      end(ends[side])
      await expect.poll(() => other.readyState, { timeout: 5000 }).toBe(WebSocket.CLOSED)
    })

    test.each([
      ['/guarded/chat', 401],
      ['/hasty/mute', 504],
      ['/api/no', runtime === 'workerd' ? 401 : 502],
    ])('to %s is refused with %i', async (path, status) => {
      const [, response] = await once(socketTo(path), 'unexpected-response')
      expect(response.resume().statusCode).toBe(status)
    })

    test.skipIf(runtime === 'workerd')(
      'is not left open for a client that left during the handshake',
      async () => {
        const opened = []
        it.origin.events.once('socket', (socket) => opened.push(socket))
        const client = socketTo('/hasty/slow').on('error', () => {})
        await sleep(100)
        client.terminate()
        await sleep(1000)
        expect(opened.filter(({ readyState }) => readyState === WebSocket.OPEN)).toEqual([])
      },
    )

    test('is refused for a broken handshake', async () => {
      const head = 'GET /api/chat HTTP/1.1\r\nHost: a.test\r\nUpgrade: websocket'
      expect(await sendRaw(it.port, head)).toMatch(runtime === 'workerd' ? /^426/ : /^400/)
    })

    // workerd joins the two sockets itself.
    test.skipIf(runtime === 'workerd')('is cut off when its client stops reading', async () => {
      const { client, upstream } = await connect('/api/chat')
      client.pause()
      const closed = once(upstream, 'close')
      for (let sent = 0; sent < 200 && upstream.readyState === WebSocket.OPEN; sent++) {
        await new Promise((resolve) => upstream.send(Buffer.alloc(500_000), resolve))
      }
      // 1013, where the runtime lets a client send it, and delivers it behind a full buffer.
      expect([1013, 1005, 1006]).toContain((await closed)[0])
      client.terminate()
    })
  })
})

// Upstreams and password files, as Apache and nginx use them, on each runtime.
import { once } from 'node:events'
import { describe, expect, test } from 'vitest'
import { SERVERS } from '../../../scripts/tools.js'
import { login } from '../../support/caddy-json.js'
import { HASHES, PASSWORD } from '../../support/hashes.js'
import { echoOverWebSocket, send } from '../../support/http.js'
import { serving } from '../../support/serving.js'

describe.each(SERVERS)('on %s', (runtime) => {
  const it = serving(runtime, 'test/e2e/apps/upstreams.js')
  const ask = (path, options) => send(it.port, path, options)
  const post = { method: 'POST', body: 'hello', headers: { cookie: 'a=1', 'x-user': 'eve' } }

  test("an origin gets the raw target, the body and the config's headers", async () => {
    const { url, bytes, headers } = JSON.parse((await ask('/origin/a%2Fb//%41?x=%20', post)).text)
    expect([url, bytes, headers.cookie]).toEqual(['/origin/a%2Fb//%41?x=%20', 5, undefined])
    expect(headers).toMatchObject({
      host: runtime === 'bun' ? 'site.test' : new URL(it.origin.url).host,
      'x-forwarded-host': 'site.test',
      'x-user': 'ann',
      'content-length': '5',
    })
  })

  test('a handler gets them too, and may be a proxy', async () => {
    expect((await ask('/handler/a?b', post)).text).toBe('http://site.test/handler/a?b ann hello')
    expect(JSON.parse((await ask('/relay/a', post)).text)).toMatchObject({
      bytes: 5,
      headers: { 'x-user': 'ann', 'content-length': '5' },
    })
  })

  test.each([
    ['/origin/wait', 504],
    ['/unmapped', 502],
    ['/self', 508],
  ])('%s gives %d', async (path, status) => {
    expect((await ask(path)).status).toBe(status)
  })

  test.skipIf(runtime === 'node')(
    "a WebSocket reaches an origin with the config's headers",
    async () => {
      const connected = once(it.origin.events, 'socket')
      expect(await echoOverWebSocket(it.port, '/origin/socket', 'hi')).toBe('hi')
      expect((await connected)[1].headers['x-user']).toBe('ann')
    },
  )

  test.skipIf(runtime === 'node')('a handler can accept a WebSocket, or proxy it', async () => {
    expect(await echoOverWebSocket(it.port, '/chat', 'hi')).toBe('http://site.test/chat ann')
    expect(await echoOverWebSocket(it.port, '/relay/socket', 'hi')).toBe('hi')
  })

  test('every kind of hash is checked', async () => {
    const userOf = async (text) => (await ask('/login', { headers: login(text) })).text
    for (const name of Object.keys(HASHES)) expect(await userOf(`${name}:${PASSWORD}`)).toBe(name)
    expect(await userOf('bcrypt:wrong')).toBe('')
  })
})

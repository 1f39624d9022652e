// An nginx config on each runtime.
import { describe, expect, test } from 'vitest'
import { SERVERS } from '../../../scripts/tools.js'
import { echoOverWebSocket, send } from '../../support/http.js'
import { serving } from '../../support/serving.js'

describe.each(SERVERS)('on %s', (runtime) => {
  const it = serving(runtime, 'test/e2e/apps/nginx.js')

  const ask = (path, options) => send(it.port, path, options)

  test.each([
    ['/users/%C3%A9', {}, '200 the shell'],
    ['/assets/none.js', {}, '404 Not Found'],
    ['/staff%2Fa.txt', {}, '401 Unauthorized'],
    ['/staff/a.txt', { auth: 'u:p' }, '200 staff'],
    // A local workerd does not tell the client's address, so only `deny all` matches.
    ['/local/a.txt', {}, runtime === 'workerd' ? '403 Forbidden' : '200 local'],
    ['/own', { method: 'POST', body: 'short' }, '200 short'],
    ['/own', { method: 'POST', body: 'far too long' }, '413 Content Too Large'],
  ])('%s with %j gives %s', async (path, options, outcome) => {
    const { status, text } = await ask(path, options)
    expect(`${status} ${text}`).toBe(outcome)
  })

  test("a redirect keeps the client's port, and a file gets its lifetime", async () => {
    const { headers } = await ask('/old/a%20b?c=1')
    expect(headers.location).toBe(`http://127.0.0.1:${it.port}/new/a%20b?c=1`)
    expect((await ask('/assets/app.js')).headers['cache-control']).toBe('max-age=31536000')
  })

  test('a proxied request keeps its body', async () => {
    const { text } = await ask('/api/echo?a=1', { method: 'POST', body: 'hello' })
    expect(JSON.parse(text)).toMatchObject({
      url: '/echo?a=1',
      headers: { 'content-length': '5', 'x-forwarded-proto': 'http' },
    })
  })

  test.skipIf(runtime === 'node')('a WebSocket is passed on', async () => {
    expect(await echoOverWebSocket(it.port, '/api/socket', 'hello')).toContain('hello')
  })
})

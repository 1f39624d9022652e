import { json, StatusError, withContent, withParams } from 'itty-router'
import { HttpError, Router } from 'preroute'
import { fromItty } from 'preroute/itty'
import { logger } from 'preroute/logger'
import { httpsRedirect } from 'preroute/redirect'
import { rewrite } from 'preroute/rewrite'
import { secureHeaders } from 'preroute/secure-headers'
import { describe, expect, test } from 'vitest'
import { headerOf, jsonOf, ok, statusOf, textOf } from '../../support/apps.js'

const toV2 = () => rewrite({ rules: [{ pattern: '^/v1/', replacement: '/v2/' }] })

describe('secureHeaders', () => {
  test('in pre it covers redirects, and HSTS goes over https only', async () => {
    const app = new Router().pre(secureHeaders(), httpsRedirect())
    const { status, headers } = app.fetch(new Request('http://a/'))
    expect([
      status,
      headers.get('x-content-type-options'),
      headers.get('strict-transport-security'),
    ]).toEqual([301, 'nosniff', null])
    expect(await headerOf(app.request('https://a/'), 'strict-transport-security')).toBe(
      'max-age=31536000',
    )
  })

  test("options set or drop a header, and the handler's own wins", async () => {
    const app = new Router().use(
      secureHeaders({ contentSecurityPolicy: "default-src 'self'", xFrameOptions: false }),
    )
    const { headers } = await app
      .get('/', () => new Response('', { headers: { 'referrer-policy': 'origin' } }))
      .request('/')
    const names = ['content-security-policy', 'x-frame-options', 'referrer-policy']
    expect(names.map((name) => headers.get(name))).toEqual(["default-src 'self'", null, 'origin'])
    expect(() => secureHeaders({ xFrameOptions: 'a\r\nb: c' })).toThrow('one line')
  })
})

describe('logger', () => {
  async function logged(format, path) {
    const lines = []
    const app = new Router()
      .pre(logger({ format, write: (line) => lines.push(line) }), toV2())
      .get('/v2/:id', ok)
    app.get('/fail/:text', (c) => Promise.reject(new HttpError(400, c.params.text)))
    await app.request(path)
    expect(lines).toHaveLength(1)
    return lines[0]
  }

  test('a line has both URLs, the route, the status and the time', async () => {
    expect(await logged('text', '/v1/7?q')).toMatch(
      /^GET http:\/\/localhost\/v1\/7\?q -> GET http:\/\/localhost\/v2\/7\?q \[\/v2\/:id\] 200 [\d.]+ms$/,
    )
    expect(JSON.parse(await logged('json', '/none'))).toEqual({
      method: 'GET',
      url: 'http://localhost/none',
      status: 404,
      milliseconds: expect.any(Number),
    })
  })

  test.each(['text', 'json'])('control characters are escaped in %s', async (format) => {
    const line = await logged(format, '/fail/a%0A%1B%C2%9B%E2%80%A8')
    expect(line).toContain('a\\n\\u001b\\u009b\\u2028')
    expect(line).toMatch(/^[ -~]+$/)
  })
})

describe('fromItty', () => {
  test('a handler gets params, query, env and the rewritten URL, and its value becomes JSON', async () => {
    const handler = ({ params, query, url }, env) => ({ params, query, url, env })
    const app = new Router().pre(toV2()).get('/v2/:id', fromItty(handler))
    expect(await jsonOf(app.request('/v1/a%20b?t=1&t=2&u=', {}, { key: 1 }))).toEqual({
      params: { id: 'a b' },
      query: { t: ['1', '2'], u: '' },
      url: 'http://localhost/v2/a%20b?t=1&t=2&u=',
      env: { key: 1 },
    })
  })

  test("middleware can continue, respond or pass values on, and itty's built-in middleware works", async () => {
    const withUser = (request) => {
      if (!request.query.user) return json({}, { status: 401 })
      request.user = request.query.user
    }
    const app = new Router()
      .pre(fromItty(withUser), toV2())
      .use(fromItty(withParams), fromItty(withContent))
    app.post(
      '/v2/:id',
      fromItty(({ id, user, content }) => [id, user, content]),
    )
    app.post('/native', async (c) => new Response(await c.request.text()))
    const init = { method: 'POST', body: '{"a":1}' }
    expect(await jsonOf(app.request('/v1/7?user=u', init))).toEqual(['7', 'u', { a: 1 }])
    expect(await textOf(app.request('/native?user=u', init))).toBe('{"a":1}')
    expect(await statusOf(app.request('/v1/7', init))).toBe(401)
  })

  test('a StatusError keeps its status, and a handler that returns nothing gives 404', async () => {
    const app = new Router().get(
      '/none',
      fromItty(() => {}),
    )
    const response = await app
      .get(
        '/',
        fromItty(() => Promise.reject(new StatusError(409, 'Taken'))),
      )
      .request('/')
    expect([response.status, await response.json()]).toEqual([409, { status: 409, error: 'Taken' }])
    expect(await statusOf(app.request('/none'))).toBe(404)
  })
})

test('logger passes the context only to a write function that declares it', async () => {
  const seen = []
  const app = new Router().pre(
    logger({ write: (_line, _entry, c) => seen.push(c.path) }),
    logger({ write: (...printed) => seen.push(printed.length) }),
  )
  await app.request('/a')
  expect(seen).toEqual([2, '/a'])
})

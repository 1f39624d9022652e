// These tests use service bindings as upstreams. The end-to-end tests use real origins.
import { Router } from 'preroute'
import { explain } from 'preroute/inspect'
import { logger } from 'preroute/logger'
import { proxy } from 'preroute/proxy'
import { rewriteUri } from 'preroute/rewrite-uri'
import { expect, test } from 'vitest'
import { fromPeer, jsonOf, statusOf } from '../../support/apps.js'

const via = (fetch, init, options) =>
  new Router()
    .all(
      '/*',
      rewriteUri({ strip_path_prefix: '/api' }),
      proxy((c) => c.env.API, options),
    )
    .request('https://site.test/api/a?q', init, { API: { fetch }, ...fromPeer('192.0.2.1') })

test('the upstream gets the rewritten request, and no forwarding header that the client forged', async () => {
  const headers = {
    connection: 'x-hop, x-forwarded-for, not a name',
    'x-hop': '1',
    te: 'trailers',
    'proxy-authorization': 'a',
    forwarded: 'for=10.0.0.1',
    'x-forwarded-for': '10.0.0.1',
    x_forwarded_port: '1',
    'x-real-ip': '10.0.0.1',
    cookie: 'a=1',
  }
  const echo = (request) => Response.json([request.url, Object.fromEntries(request.headers)])
  expect(
    await jsonOf(via(echo, { headers }, { headers: (sent) => sent.set('x-key', 'k') })),
  ).toEqual([
    'https://site.test/a?q',
    {
      'accept-encoding': 'identity',
      cookie: 'a=1',
      'x-forwarded-for': '192.0.2.1',
      'x-forwarded-host': 'site.test',
      'x-forwarded-proto': 'https',
      'x-key': 'k',
    },
  ])
})

test('a binding that fails gives 502, and one that ignores the signal 504', async () => {
  expect(await statusOf(via(() => Promise.reject(new Error('down'))))).toBe(502)
  expect(await statusOf(via(() => new Promise(() => {}), {}, { timeout: 5 }))).toBe(504)
})

test.each([
  'api.test',
  'ftp://api.test',
  'https://api.test/?a',
  'https://u:hunter2@api.test',
  undefined,
])('the upstream %s throws, and quotes no password', (upstream) =>
  expect(() => proxy(upstream)).toThrow(/^Invalid proxy upstream (?!.*hunter2)/),
)

test("explain names the URL after the route's own rewrite, and writes no log line", async () => {
  const lines = []
  const app = new Router()
    .pre(logger({ write: (line) => lines.push(line) }))
    .all('/api/*', rewriteUri({ strip_path_prefix: '/api' }), proxy('https://up.test'))
  const { upstream, steps } = await explain(app, '/api/7')
  expect(upstream).toBe('https://up.test/7')
  expect(steps[0].rule).toBeUndefined()
  expect(lines).toEqual([])
})

test('the cause of a 504 names the timeout, and the client does not see it', async () => {
  let cause
  const silent = { fetch: () => new Promise(() => {}) }
  const app = new Router().use(async (c, next) => {
    const response = await next()
    cause = c.error.cause
    return response
  })
  app.get(
    '/',
    proxy(() => silent, { timeout: 1 }),
  )
  expect(await (await app.request('/')).text()).toBe('Gateway Timeout')
  expect(cause.message).toBe('The upstream sent no response within 1 ms')
})

test('the log says which upstream failed, and why', async () => {
  const lines = []
  const down = { fetch: () => Promise.reject(new Error('down')) }
  const app = new Router().pre(logger({ write: (line) => lines.push(line) })).all(
    '/*',
    proxy(() => down),
  )
  expect(await statusOf(app.request('/a'))).toBe(502)
  expect(lines[0]).toMatch(/"Bad Gateway" from a service binding "down"$/)
})

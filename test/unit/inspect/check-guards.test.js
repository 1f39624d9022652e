// The findings about guards that involve `except`, optional params or a mounted Hono app.
import { Hono } from 'hono'
import { bearerAuth as honoBearerAuth } from 'hono/bearer-auth'
import { cors } from 'hono/cors'
import { logger } from 'hono/logger'
import { Hono as Hono4 } from 'hono4'
import { except, Router } from 'preroute'
import { fromHono } from 'preroute/hono'
import { check, explain } from 'preroute/inspect'
import { describe, expect, test } from 'vitest'
import { ok, statusOf } from '../../support/apps.js'

const auth = (_c, _next) => new Response(null, { status: 401 })
const timer = (_c, next) => next()
const messagesOf = (app) => check(app).map(({ message }) => message)

describe.each([
  [5, Hono],
  [4, Hono4],
])('a route beside a mounted app of Hono %d', (_, App) => {
  const old = () => new App().use(cors(), logger()).use('/admin/*', auth).get('/admin/old', ok)
  const moved = () => new Router().get('/admin/users', ok).get('/about', ok).mount('/', old())

  test("is reported if Hono's guard would have covered it", () => {
    const expected = [
      "GET /admin/users is served outside the Hono app mounted at /, so that app's middleware for /admin/* does not run for it",
    ]
    expect(messagesOf(moved())).toEqual(expected)
    expect(messagesOf(moved().use(timer))).toEqual(expected)
    expect(messagesOf(moved().use(except(['/about'], timer)))).toEqual(expected)
  })

  test('is not reported once it has a guard, or is exempt on purpose', () => {
    const guard = fromHono(honoBearerAuth({ token: 'a' }))
    expect(messagesOf(moved().use('/admin/*', guard))).toEqual([])
    expect(messagesOf(moved().use('/admin/*', except(['/admin/users'], guard)))).toEqual([])
  })

  test('is reported once, with a fix that lists every middleware that it has lost', () => {
    const hono = new App().use(timer).use('/admin/*', auth).use('/shop/*', auth)
    const [finding, ...others] = check(new Router().get('/admin/users', ok).mount('/', hono))
    expect(others).toEqual([])
    expect(finding.message).toMatch(/middleware for \/\* does not run for it$/)
    expect(finding.mend).toContain('in use("/*", fromHono(…)) and use("/admin/*", fromHono(…)). If')
  })

  test('is found under a prefix, and in a mounted Router', () => {
    const app = new Router().get('/admin/a', ok).mount('/v1', old())
    app.mount('/v1/admin', new Router().get('/b', ok))
    expect(messagesOf(app)).toEqual([expect.stringMatching(/^GET \/v1\/admin\/b .* at \/v1,/)])
  })

  test("is reported exactly where Hono's own router runs the guard", async () => {
    const patterns = ['*', '/a', '/a/*', '/a*', '/*/b', '/:x/b', '/a/:x?', '/:x{[0-9]+}/*', '/a.b']
    for (const pattern of patterns) {
      for (const path of ['/', '/a', '/ab', '/a/b', '/a/b/c', '/7/b', '/a.b', '/axb']) {
        const hono = new App().use(pattern, auth)
        const findings = check(new Router().get(path, ok).mount('/', hono))
        const isGuarded = (await statusOf(hono.request(path))) === 401
        expect(findings.length > 0, `${pattern} at ${path}`).toBe(isGuarded)
      }
    }
  })
})

test('an optional param that leads around a guard is reported', () => {
  const appWith = (pattern) => new Router().use(pattern, auth).get('/:lang?/admin/:id?', ok)
  expect(messagesOf(appWith('/admin/*'))).toEqual([
    'GET /:lang?/admin/:id? has auth at /admin/1, but not at /1/admin/1',
  ])
  expect(messagesOf(appWith('/:lang?/admin/*'))).toEqual([])
  expect(messagesOf(appWith('/:lang?/admin/:id'))).toEqual([])
})

test.each([
  ['/admin', '/:lang?/admin/users'],
  ['/:lang?/admin', '/admin/users'],
  ['/v2/*name/blobs', '/v2/*name/blobs/:digest'],
])('a route that is under the group %s, but not in it, is reported', (prefix, pattern) => {
  const app = new Router().get(pattern, ok)
  app.group(prefix).use(auth).get('/inside', ok)
  expect(messagesOf(app)).toEqual([expect.stringContaining(`GET ${pattern} is under ${prefix}`)])
})

test('an exact guard that covers a route in one of its variants is not reported', () => {
  const app = new Router().use('/:lang?/admin', auth).get('/admin/users', ok)
  expect(messagesOf(app)).toEqual([expect.stringContaining('covers no route')])
  expect(messagesOf(app.get('/admin', ok))).toEqual([])
})

test('constraints that overlap in one variant are reported', () => {
  const app = new Router().get('/:lang?/a/:id{[0-9]+}', ok).get('/a/:hash{[0-9a-f]+}', ok)
  expect(check(app).map(({ kind }) => kind)).toEqual(['overlapping-constraints'])
})

test("a group's guard counts as present inside except", () => {
  const app = new Router().use('/admin/*', except(['/admin/login'], auth))
  app.get('/admin/login', ok).get('/admin/users', ok).group('/admin').use(auth).get('/a', ok)
  expect(messagesOf(app)).toEqual([])
})

test('an exemption that matches no route is reported', () => {
  const open = ['/login', 'GET /api/login', 'POST /api/login', 'OPTIONS *', '/api/hooks/*']
  const api = new Router().use(except(open, auth)).post('/login', ok).post('/hooks/github', ok)
  expect(messagesOf(new Router().get('/login', ok).route('/api', api))).toEqual([
    '"/login" in except(auth) matches no route that the middleware runs for',
    '"GET /api/login" in except(auth) matches no route that the middleware runs for',
  ])
})

test('explain suggests a route with a catch-all in the middle', async () => {
  const app = new Router().get('/v2/a/b/c/other', ok).get('/v2/*name/tags', ok)
  expect((await explain(app, '/v2/a/b/c/tgas')).nearest[0].pattern).toBe('/v2/*name/tags')
})

test('an exemption that names one value of a param is in use', () => {
  const app = new Router().use(except(['/v2/public/*'], auth)).get('/v2/:name/tags', ok)
  expect(messagesOf(app)).toEqual([])
})

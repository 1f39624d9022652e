// Runs the recipes of docs/reference/integrations.md as they are printed, with their real libraries.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { DatabaseSync } from 'node:sqlite'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { bin, quietEnv, RUNTIMES } from '../../scripts/tools.js'
import { otlpSpans, sentryItems, startCollector } from '../recipes/collector.js'
import {
  BLOCKS,
  blocksFor,
  createProject,
  LIBRARIES,
  projectTypeErrors,
  serveProject,
  startRuntime,
  workerOf,
} from '../recipes/projects.js'
import { fill } from '../support/folders.js'
import { echoOverWebSocket, send } from '../support/http.js'
import { run } from '../support/package.js'
import { freePort, remove, scratchFolder, startWorkers } from '../support/servers.js'

const RUNTIMES_BY_RECIPE = {
  OpenTelemetry: RUNTIMES,
  "Cloudflare's own tracing": ['workerd'],
  Sentry: ['workerd', 'bun'],
  'better-auth': RUNTIMES,
}

/** The rows of the page's table of names, as a method, a path, a status and the name. */
const NAMES = [
  ['GET', '/users/7', 200, 'GET /users/:id'],
  ['GET', '/people/7', 200, 'GET /users/:id'],
  ['GET', '/shops/7/orders', 200, 'GET /shops/:shop/orders'],
  ['GET', '/admin/users/7', 200, 'GET /admin/*?'],
  ['GET', '/none/7', 404, 'GET'],
  ['DELETE', '/users/8', 405, 'DELETE'],
  ['GET', '/old', 301, 'GET'],
]

const CLIENT_ERRORS = { '/forbidden': 403, '/translated': 422, '/guarded': 401, '/none': 404 }

beforeAll(() =>
  run(LIBRARIES, 'npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund'], quietEnv),
)

/** Waits until `find` returns something. The libraries send their batches after a delay. */
const eventually = (find) => vi.waitUntil(find, { timeout: 30_000, interval: 50 })

/** Sets up a recipe for one suite, and tests its types. `start` gets the suite, and returns the server. */
function useRecipe(heading, runtime, start) {
  const suite = {}
  beforeAll(async () => {
    suite.folder = createProject(scratchFolder(), heading, runtime)
    fill(suite.folder, { 'more-routes.js': readFileSync(`${LIBRARIES}/more-routes.js`) })
    suite.collector = await startCollector()
    suite.server = await start(suite)
  })
  afterAll(async () => {
    await suite.server?.stop()
    suite.collector?.stop()
    remove(suite.folder)
  })
  test('it type-checks', () => expect(projectTypeErrors(suite.folder, runtime)).toBe(''))
  suite.send = (path, options) => send(suite.server.port, path, options)
  return suite
}

test('every block of the page is part of a tested project', () => {
  const tested = Object.entries(RUNTIMES_BY_RECIPE).flatMap(([heading, runtimes]) =>
    runtimes.flatMap((runtime) => blocksFor(heading, runtime)),
  )
  expect(BLOCKS.filter((block) => !tested.includes(block))).toEqual([])
})

test('the lock file names no registry', () => {
  expect(readFileSync(`${LIBRARIES}/package-lock.json`, 'utf8')).not.toContain('"resolved"')
})

const TRACED_APP = `import { trace } from '@opentelemetry/api'
import { memoryFiles, serveFiles } from 'preroute/files'
import app from './app.ts'
import { addRoutes } from './more-routes.js'

export default addRoutes(app)
  .get('/child/:id', async (c) => {
    await new Promise((resolve) => setTimeout(resolve, 10))
    trace.getTracer('test').startSpan('child ' + c.params.id).end()
    return new Response()
  })
  .get('/files/*', serveFiles(memoryFiles({ '/files/a.html': 'a' }), { platform: 'netlify' }))`

describe.each(RUNTIMES_BY_RECIPE.OpenTelemetry)('OpenTelemetry on %s', (runtime) => {
  const suite = useRecipe('OpenTelemetry', runtime, ({ folder, collector }) =>
    serveProject(fill(folder, { 'entry.js': TRACED_APP }), runtime, 'entry.js', {
      OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `http://${collector.host}/v1/traces`,
    }),
  )
  const [SERVER, UNSET, ERROR] = [2, 0, 2]
  const spans = () => otlpSpans(suite.collector.bodies)
  const spansAt = (path) => spans().filter(({ attributes }) => attributes['url.path'] === path)

  /** Each test uses a path of its own, by which its span is found. */
  async function spanOf(path, options) {
    await suite.send(path, options)
    return eventually(() => spansAt(path.split('?')[0])[0])
  }

  test.concurrent.each(NAMES)('%s %s gets %i, as "%s"', async (method, path, status, name) => {
    const span = await spanOf(path, { method })
    expect(span).toMatchObject({ name, kind: SERVER, status: { code: UNSET } })
    expect(span.attributes['http.response.status_code']).toBe(status)
    expect(span.attributes['http.route']).toBe(name.split(' ')[1])
  })

  test.concurrent('a span has the HTTP attributes, and not the query', async () => {
    const span = await spanOf('/users/1?token=a', { headers: { 'user-agent': 'test' } })
    expect(span.attributes).toEqual({
      'http.request.method': 'GET',
      'http.route': '/users/:id',
      'http.response.status_code': 200,
      'url.scheme': 'http',
      'url.path': '/users/1',
      'user_agent.original': 'test',
      'client.address': '127.0.0.1',
    })
  })

  test.concurrent('an unknown method does not become a name', async () => {
    expect(await spanOf('/users/2', { method: 'PROPFIND' })).toMatchObject({
      name: 'HTTP',
      attributes: { 'http.request.method': '_OTHER', 'http.request.method_original': 'PROPFIND' },
    })
  })

  test.concurrent('traceparent is continued, unless it is malformed', async () => {
    const [traceId, parentSpanId] = ['1234abcd'.repeat(4), '5678cdef'.repeat(2)]
    const [continued, fresh] = await Promise.all([
      spanOf('/users/3', { headers: { traceparent: `00-${traceId}-${parentSpanId}-01` } }),
      spanOf('/users/4', { headers: { traceparent: `00-${traceId}-none` } }),
    ])
    expect(continued).toMatchObject({ traceId, parentSpanId })
    expect(fresh.traceId).not.toBe(traceId)
    expect(fresh.parentSpanId).toBeUndefined()
  })

  test.concurrent.each([
    ['/crash/7', 'RangeError', ['In a handler']],
    ['/middleware/7', 'RangeError', ['In middleware']],
    ['/step/crash', 'RangeError', ['In a step']],
    ['/busy', '503', []],
    ['/admin/crash/7', '500', []],
  ])('%s fails its span with %s', async (path, type, messages) => {
    const span = await spanOf(path)
    expect(span).toMatchObject({ status: { code: ERROR }, attributes: { 'error.type': type } })
    expect(span.events.map(({ attributes }) => attributes['exception.message'])).toEqual(messages)
  })

  test.concurrent.each(Object.entries(CLIENT_ERRORS))('%s is no failure', async (path, status) => {
    expect(await spanOf(path)).toMatchObject({
      status: { code: UNSET },
      events: [],
      attributes: { 'http.response.status_code': status },
    })
  })

  test("a handler's span is the child of its own request, among concurrent requests", async () => {
    const check = async (_, id) => {
      const { traceId, spanId } = await spanOf(`/child/${id}`)
      const child = await eventually(() => spans().find(({ name }) => name === `child ${id}`))
      expect(child).toMatchObject({ traceId, parentSpanId: spanId })
    }
    await Promise.all(Array.from({ length: 20 }, check))
  })

  test('a WebSocket connects, and its handshake has a span', async () => {
    expect(await echoOverWebSocket(suite.server.port, '/echo', 'hi')).toBe('hi')
    expect((await eventually(() => spansAt('/echo')[0])).name).toBe('GET /echo')
  })

  test('a file that is found under another spelling gets one span', async () => {
    expect((await spanOf('/files/A.html')).attributes['http.response.status_code']).toBe(200)
    expect(spans().filter(({ name }) => name === 'GET /files/*')).toHaveLength(1)
  })
})

describe("Cloudflare's own tracing", () => {
  // A streaming tail Worker receives what the runtime would export, once for each request.
  const tailTo = (host) => `export default {
    tailStream(onset) {
      const events = [onset.event]
      return async ({ event }) => {
        events.push(event)
        if (event.type !== 'outcome') return
        await fetch('http://${host}', { method: 'POST', body: JSON.stringify(events) })
      }
    },
  }`
  const suite = useRecipe("Cloudflare's own tracing", 'workerd', ({ folder, collector }) => {
    const entry = `import app from './app.ts'
      import { addRoutes } from './more-routes.js'
      export default addRoutes(app)`
    fill(folder, { 'entry.js': entry, 'tail.js': tailTo(collector.host) })
    return startWorkers(
      { ...workerOf(folder, 'entry.js'), streamingTails: ['tail'] },
      { ...workerOf(folder, 'tail.js'), name: 'tail' },
    )
  })

  async function changesTo(path) {
    await suite.send(path)
    const body = await eventually(() =>
      suite.collector.bodies.find((it) => it.includes(`${path}"`)),
    )
    return JSON.parse(body).filter(({ type }) => /^(?:spanUpdate|attributes|exception)$/.test(type))
  }

  const named = (route) => [
    { type: 'spanUpdate', info: { type: 'name', name: `GET ${route}` } },
    { type: 'attributes', info: [{ name: 'http.route', value: route }] },
  ]

  test("the runtime's span gets the route and the error", async () => {
    expect(await changesTo('/crash/7')).toMatchObject([
      ...named('/crash/:id'),
      { type: 'exception', name: 'RangeError', message: 'In a handler' },
      { type: 'spanUpdate', info: { type: 'status', status: { code: 'error' } } },
    ])
  })

  test('a 4xx error is no failure, and a 404 has no route', async () => {
    expect(await changesTo('/forbidden')).toEqual(named('/forbidden'))
    expect(await changesTo('/none')).toEqual([])
  })
})

const MORE_FOR_SENTRY = `import { captureMessage } from '@sentry/core'
import { Router } from 'preroute'
import app from './app.ts'
import { addRoutes } from './more-routes.js'
import { reportToSentry } from './report-to-sentry.ts'

addRoutes(app, new Router().pre(reportToSentry)).get('/message/:id', async (c) => {
  await new Promise((resolve) => setTimeout(resolve, 10))
  captureMessage('Message ' + c.params.id)
  return new Response()
})
export * from './main.ts'`

describe.each(RUNTIMES_BY_RECIPE.Sentry)('Sentry on %s', (runtime) => {
  const suite = useRecipe('Sentry', runtime, async ({ folder, collector }) => {
    const env = { SENTRY_DSN: `http://key@${collector.host}/1` }
    if (runtime === 'workerd') {
      fill(folder, { 'entry.js': MORE_FOR_SENTRY.replace('export *', 'export { default }') })
      return serveProject(folder, runtime, 'entry.js', env)
    }
    const port = await freePort()
    const main = readFileSync(join(folder, 'main.ts'), 'utf8').replace('8787', port)
    fill(folder, { 'entry.js': MORE_FOR_SENTRY, 'main.ts': main })
    return startRuntime('bun', ['--no-install', 'entry.js'], port, folder, env)
  })
  const eventsAt = (path) =>
    sentryItems(suite.collector.bodies, 'event').filter(({ request }) =>
      request.url.endsWith(suite.server.port + path),
    )

  async function eventOf(path, options) {
    await suite.send(path, options)
    return eventually(() => eventsAt(path)[0])
  }

  async function spanOf(path, options) {
    const { status } = await suite.send(path, options)
    const span = await eventually(() =>
      sentryItems(suite.collector.bodies, 'span')
        .flatMap(({ items }) => items)
        .find(({ attributes }) => attributes['url.path']?.value === path),
    )
    return { ...span, httpStatus: status }
  }

  test.concurrent.each(NAMES)('%s %s gets %i, as "%s"', async (method, path, httpStatus, name) => {
    const span = await spanOf(path, { method })
    expect(span).toMatchObject({ name, httpStatus, is_segment: true })
    const source = span.attributes['sentry.segment.name.source'].value
    expect(source === 'route').toBe(name !== method)
  })

  test.each([
    ['/crash/7', 'GET /crash/:id', 'In a handler'],
    ['/middleware/7', 'GET /middleware/:id', 'In middleware'],
    ['/step/crash', 'GET', 'In a step'],
    ['/admin/crash/7', 'GET /crash/:id', 'In a mount'],
  ])('the error of %s is reported once, under "%s"', async (path, transaction, value) => {
    const event = await eventOf(path)
    expect(event).toMatchObject({ transaction, exception: { values: [{ value }] } })
    expect(event.exception.values[0].stacktrace.frames.length).toBeGreaterThan(0)
    expect(eventsAt(path)).toHaveLength(1)
  })

  test("a handler's own report has the name of its route", async () => {
    const [event] = await Promise.all([eventOf('/message/7'), suite.send('/users/9')])
    expect(event).toMatchObject({ message: 'Message 7', transaction: 'GET /message/:id' })
  })

  test('the handler reads the body, and neither the body nor a cookie is reported', async () => {
    const headers = { 'content-type': 'application/json', cookie: 'cart=private-cookie' }
    const event = await eventOf('/crash/8', { method: 'POST', headers, body: '"private-body"' })
    expect(event.exception.values[0].value).toBe('Read 14')
    expect(suite.collector.bodies.join()).not.toMatch(/private-(?:body|cookie)/)
  })

  test('a WebSocket connects through the SDK', async () => {
    expect(await echoOverWebSocket(suite.server.port, '/echo', 'hi')).toBe('hi')
  })

  test('expected errors and thrown responses are not reported', async () => {
    const statuses = { ...CLIENT_ERRORS, '/users/0': 404, '/busy': 503 }
    const paths = Object.keys(statuses)
    // A request's span is sent after its errors, so any report has arrived by then.
    const spans = await Promise.all(paths.map((path) => spanOf(path)))
    await eventOf('/crash/9')
    expect(spans.map(({ httpStatus }) => httpStatus)).toEqual(Object.values(statuses))
    expect(paths.flatMap(eventsAt)).toEqual([])
  })
})

const SESSION_TYPES = `import app from './app.ts'
app.get('/api/account/expiry', (c) => {
  const expiresAt: Date = c.state.session.expiresAt
  // @ts-expect-error The user has no such field.
  return Response.json([expiresAt, c.state.user.nickname])
})
// @ts-expect-error The guard does not cover this route.
app.get('/public', (c) => Response.json(c.state.user))`

describe.each(RUNTIMES_BY_RECIPE['better-auth'])('better-auth on %s', (runtime) => {
  const ORIGIN = 'https://app.test'
  const suite = useRecipe('better-auth', runtime, async (suite) => {
    const { folder } = suite
    fill(folder, { 'session-types.ts': SESSION_TYPES })
    const schema = run(folder, bin('node'), ['schema.ts'])
    const env = { BETTER_AUTH_SECRET: crypto.randomUUID(), BETTER_AUTH_URL: ORIGIN }
    if (runtime !== 'workerd') {
      suite.execute = (sql) => {
        const database = new DatabaseSync(join(folder, 'auth.db'))
        database.exec(sql)
        database.close()
      }
      suite.execute(schema)
      return serveProject(folder, runtime, 'app.ts', env)
    }
    const server = await serveProject(folder, runtime, 'app.ts', env, { d1Databases: ['DB'] })
    const database = await server.miniflare.getD1Database('DB')
    suite.execute = (sql) => database.exec(sql.replaceAll('\n', ' '))
    await suite.execute(schema)
    return server
  })

  const post = (path, body, headers) =>
    suite.send(`/api/auth/${path}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', origin: ORIGIN, ...headers },
      body: JSON.stringify(body),
    })
  const cookieOf = ({ headers }) => headers['set-cookie'][0].split(';')[0]
  const profile = (cookie) => suite.send('/api/account/profile', { headers: { cookie } })
  const userNamed = (name) => ({ name, email: `${name}@app.test`, password: 'a long password' })

  async function signUp(name) {
    await suite.execute('delete from rateLimit')
    const response = await post('sign-up/email', userNamed(name))
    expect(response.status, response.text + suite.server.log()).toBe(200)
    return cookieOf(response)
  }

  test('a user signs up, signs out and signs in', async () => {
    const cookie = await signUp('ada')
    expect((await profile(cookie)).text).toBe('{"email":"ada@app.test"}')
    expect((await post('sign-out', {}, { cookie })).status).toBe(200)
    expect((await profile(cookie)).status).toBe(401)
    const wrong = await post('sign-in/email', { ...userNamed('ada'), password: 'another password' })
    expect(wrong.status).toBe(401)
    const signedIn = await post('sign-in/email', userNamed('ada'))
    expect((await profile(cookieOf(signedIn))).text).toBe('{"email":"ada@app.test"}')
  })

  test('the guard refuses a missing, altered or expired session', async () => {
    const cookie = await signUp('bob')
    expect(await suite.send('/api/account/profile')).toMatchObject({
      status: 401,
      text: 'Sign in first',
    })
    expect((await profile(cookie.replace('=', '=a'))).status).toBe(401)
    await suite.execute(`update session set expiresAt = '${new Date(0).toISOString()}'`)
    expect((await profile(cookie)).status).toBe(401)
  })

  test('a session that is extended gets a renewed cookie', async () => {
    const cookie = await signUp('cy')
    expect((await profile(cookie)).headers['set-cookie']).toBeUndefined()
    const inAnHour = new Date(Date.now() + 3_600_000).toISOString()
    await suite.execute(`update session set expiresAt = '${inAnHour}'`)
    const response = await profile(cookie)
    expect(cookieOf(response)).toBe(cookie)
    expect(response.headers['set-cookie'][0]).toContain('Max-Age=604800')
  })

  test('a request from another site is refused', async () => {
    const headers = { cookie: await signUp('di'), origin: 'https://other.test' }
    expect((await post('sign-out', {}, headers)).status).toBe(403)
    expect((await suite.send('/api/account/profile', { method: 'POST', headers })).status).toBe(403)
  })

  test("sign-ins are limited by the client's real address", async () => {
    const cookie = await signUp('ed')
    const session = await suite.send('/api/auth/get-session', { headers: { cookie } })
    expect(JSON.parse(session.text).session.ipAddress).toBe('127.0.0.1')
    const statuses = []
    for (const last of [1, 2, 3, 4]) {
      const headers = { 'x-forwarded-for': `192.0.2.${last}` }
      statuses.push((await post('sign-in/email', {}, headers)).status)
    }
    expect(statuses).toEqual([400, 400, 400, 429])
  })
})

// The same middleware and handlers in a Hono app and in ours. The header `x-app` chooses.
import { Hono } from 'hono'
import { basicAuth } from 'hono/basic-auth'
import { bodyLimit } from 'hono/body-limit'
import { cache } from 'hono/cache'
import { except } from 'hono/combine'
import { compress } from 'hono/compress'
import { cors } from 'hono/cors'
import { etag } from 'hono/etag'
import { jwt } from 'hono/jwt'
import { languageDetector } from 'hono/language'
import { requestId } from 'hono/request-id'
import { secureHeaders } from 'hono/secure-headers'
import { timeout } from 'hono/timeout'
import { timing } from 'hono/timing'
import { validator } from 'hono/validator'
import { Router } from 'preroute'
import { fromHono } from 'preroute/hono'
import { json, sse } from 'preroute/respond'
import { rewrite } from 'preroute/rewrite'
import { websocket } from 'preroute/websocket'

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
const page = () => ({ text: 'long '.repeat(1000) })

/** For each first segment, the middleware and what the handler answers as JSON. */
function cases(owner) {
  let calls = 0
  const cacheName = `${owner}-${RUN}`
  return {
    etag: [[etag()], page],
    compress: [[compress()], page],
    stack: [[compress(), etag(), secureHeaders()], page],
    cache: [[cache({ cacheName, cacheControl: 'max-age=60', wait: true })], () => ++calls],
    jwt: [[jwt({ secret: 'secret', alg: 'HS256' })], ({ state }) => state.jwtPayload],
    timeout: [[timeout(200)], ({ name }) => sleep(name === 'slow' ? 1000 : 0).then(() => name)],
    id: [[requestId({ generator: () => 'made' })], ({ state }) => state.requestId],
    language: [
      [languageDetector({ supportedLanguages: ['en', 'de'], fallbackLanguage: 'en' })],
      ({ state }) => state.language,
    ],
    timing: [[timing()], ({ state }) => state.metric.timers.size],
    cors: [[cors({ origin: 'https://a.test', allowMethods: ['PUT'] })], page],
    except: [[except('/except/café', basicAuth({ username: 'a', password: 'b' }))], page],
    limit: [[bodyLimit({ maxSize: 100_000 })], async ({ text }) => (await text()).length],
    validator: [
      [validator('json', (value, c) => (value.n ? { n: value.n * 2 } : c.text('No n', 422)))],
      async ({ valid, text }) => [valid, await text()],
    ],
  }
}

const theirs = new Hono()
for (const [path, [middleware, answer]] of Object.entries(cases('hono'))) {
  theirs.all(`/${path}/:name`, ...middleware, async (c) => {
    const [name, valid] = [c.req.param('name'), c.req.valid('json')]
    return c.json(await answer({ state: c.var, name, valid, text: () => c.req.text() }))
  })
}

const ours = new Router().pre(rewrite({ rules: [{ pattern: '^/old(/.*)$', replacement: '$1' }] }))
for (const [path, [middleware, answer]] of Object.entries(cases('preroute'))) {
  ours.all(`/${path}/:name`, ...middleware.map(fromHono), async ({ state, params, request }) =>
    json(await answer({ state, ...params, valid: state.valid?.json, text: () => request.text() })),
  )
}

const seen = []
const watch = async (c, next) => {
  await next()
  seen.push([c.req.method, c.req.path, c.req.header('upgrade'), c.res.status])
}
let lateCalls = 0
ours
  .get('/seen', () => json(seen))
  .get(
    '/labelled',
    fromHono((c, next) => next().then(() => c.header('content-encoding', 'gzip'))),
    () => json(page()),
  )
  .get(
    '/late-socket',
    fromHono(timeout(10)),
    websocket(async () => {
      await sleep(50)
      seen.push('too late')
      return { open() {} }
    }),
  )
  .get('/fetched', fromHono(etag()), fromHono(requestId()), () => fetch(`${UPSTREAM}/echo`))
  .get(
    '/cached-later',
    fromHono(cache({ cacheName: `later-${RUN}`, cacheControl: 'max-age=60' })),
    () => json(++lateCalls),
  )
ours
  .group('/through')
  .use(
    ...[watch, cors(), requestId(), timing(), secureHeaders(), compress(), timeout(5000)].map(
      fromHono,
    ),
  )
  .get('/socket', fromHono(etag()), websocket({ message: (socket, data) => socket.send(data) }))
  .get('/events', (c) =>
    sse(c, ({ send }) => {
      send('first')
      return () => seen.push('unsubscribed')
    }),
  )

export default {
  fetch: (request, env, ctx) =>
    (request.headers.get('x-app') === 'hono' ? theirs : ours).fetch(request, env, ctx),
  ...('Bun' in globalThis && { websocket: ours.websocket }),
}

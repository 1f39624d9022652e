// One app for all runtimes. UPSTREAM and DEAD_UPSTREAM are defined when it is bundled.
import { Hono } from 'hono'
import { withContent } from 'itty-router'
import { Router, withHeaders } from 'preroute'
import { bodyLimit } from 'preroute/body-limit'
import { cors } from 'preroute/cors'
import { fromItty } from 'preroute/itty'
import { logger } from 'preroute/logger'
import { methodOverride } from 'preroute/method-override'
import { proxy } from 'preroute/proxy'
import { rewrite } from 'preroute/rewrite'
import { rewriteUri } from 'preroute/rewrite-uri'
import { secureHeaders } from 'preroute/secure-headers'
import { trustedProxy } from 'preroute/trusted-proxy'
import { validate } from 'preroute/validate'
import * as v from 'valibot'
import { upgrading } from '../../support/upgrade.js'

const app = new Router()

app.pre(
  logger({ write() {} }),
  secureHeaders(),
  trustedProxy({ trustedProxies: ['192.0.2.1'] }),
  (c, next) => (c.path.startsWith('/admin') ? new Response('guard', { status: 403 }) : next()),
  rewrite({ rules: [{ pattern: '^/old/(.*)$', replacement: '/$1' }] }),
  methodOverride(),
)
app.use(cors({ origin: ['https://app.test'] }))

const where = (c) => new Response(`${c.method} ${c.host}${c.path}${c.search}`)
const size = async (c) => {
  let bytes = 0
  for await (const chunk of c.request.body) bytes += chunk.length
  return new Response(`${c.method} ${bytes}`)
}

app.get('/', where).all('/where/*', where).get('/admin', where)
app.get('/param/:value', (c) => new Response(c.params.value))
app.get('/client', (c) => Response.json([c.clientIp, c.toRequest().cf?.colo]))
app.all('/echo', (c) => new Response(c.request.body, { headers: { 'x-method': c.method } }))
app
  .all('/unread', where)
  .all('/size', size)
  .post('/limited', bodyLimit({ maxBytes: 1000 }), size)
app.post('/valid', validate({ form: v.object({ a: v.string() }) }), size)
app.post('/itty', fromItty(withContent), size)
app.get('/fetched/*rest', async (c) =>
  withHeaders(await fetch(`${UPSTREAM}/base/${c.params.rest}`), { 'x-added': '1' }),
)
app.mount(
  '/hono',
  new Hono().put('/:id', async (c) => c.text(`${c.req.param('id')} ${await c.req.text()}`)),
)

let finished = 0
app.get('/later', (c) => {
  c.waitUntil(new Promise((resolve) => setTimeout(resolve, 10)).then(() => finished++))
  c.waitUntil(Promise.reject(new Error('expected')))
  return new Response(String(finished))
})

app.all('/up/*', rewriteUri({ strip_path_prefix: '/up' }), proxy(`${UPSTREAM}/base`))
app.all('/slow', rewriteUri({ uri: '/base/wait' }), proxy(UPSTREAM, { timeout: 100 }))
app.all('/dead', proxy(DEAD_UPSTREAM))

const socket = upgrading()
app.get('/socket', socket).mount('/mounted', new Router().get('/socket', socket))
app.get('/file', () => new Response(globalThis.Bun?.file(import.meta.path) ?? 'no file'))

export default app

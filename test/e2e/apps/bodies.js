// The same answers without our code, at /bare/KIND, and through it, at /WAY/KIND.
import { Hono } from 'hono'
import { Router, withHeaders } from 'preroute'
import { bodyLimit } from 'preroute/body-limit'
import { cors } from 'preroute/cors'
import { healthcheck } from 'preroute/healthcheck'
import { logger } from 'preroute/logger'
import { proxy } from 'preroute/proxy'
import { redirectsFile } from 'preroute/redirects-file'
import { rewriteUri } from 'preroute/rewrite-uri'
import { secureHeaders } from 'preroute/secure-headers'
import { KINDS } from './kinds-of-body.js'

const bare = (request) => KINDS[request.url.split('/').at(-1)](request)
const answer = (c) => bare(c.request)
const stack = [
  logger({ write() {} }),
  secureHeaders(),
  cors({ origin: '*' }),
  bodyLimit({ maxBytes: 9 }),
]

const app = new Router()
  .pre(healthcheck(), redirectsFile('/gone/* /routed/:splat 410', { dialect: 'netlify' }))
  .get('/routed/:kind', answer)
  .get('/headers/:kind', async (c) => withHeaders(await answer(c), { 'x-a': '1' }))
  .get('/middleware/:kind', ...stack, answer)
  .mount('/mounted', new Router().use(secureHeaders()).get('/:kind', answer))
  .mount(
    '/hono',
    new Hono().get('/:kind', (c) => bare(c.req.raw)),
  )
  .get(
    '/binding/:kind',
    proxy(() => ({ fetch: bare })),
  )
  .get(
    '/app/:kind',
    secureHeaders(),
    proxy(() => new Router().get('/app/:kind', answer)),
  )
  .all('/proxy/*', secureHeaders(), proxy(UPSTREAM))
  .all(
    '/peeked/*',
    async (c, next) => (await c.request.clone().arrayBuffer()) && next(),
    proxy(UPSTREAM),
  )
  .all('/as-head/*', rewriteUri({ method: 'HEAD' }), proxy(UPSTREAM))
  .all('/as-get/*', rewriteUri({ method: 'GET' }), proxy(UPSTREAM))

export default {
  fetch: (request, ...rest) =>
    request.url.includes('/bare/') ? bare(request) : app.fetch(request, ...rest),
}

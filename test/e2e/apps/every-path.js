// Uses something of every import path.

import { requestId } from 'hono/request-id'
import { href, Router } from 'preroute'
import { htaccess } from 'preroute/apache'
import { basicAuth } from 'preroute/auth'
import { bodyLimit } from 'preroute/body-limit'
import { caddyRoutes } from 'preroute/caddy'
import { createClient } from 'preroute/client'
import { getSignedCookie, setSignedCookie } from 'preroute/cookie'
import { cors } from 'preroute/cors'
import { csrf } from 'preroute/csrf'
import { endpoint, implement } from 'preroute/endpoint'
import { withEnv } from 'preroute/env'
import { serveFiles, staticFiles } from 'preroute/files'
import { headersFile } from 'preroute/headers-file'
import { healthcheck } from 'preroute/healthcheck'
import { fromHono } from 'preroute/hono'
import { check, explain, inspector, showErrors } from 'preroute/inspect'
import { fromItty } from 'preroute/itty'
import { logger } from 'preroute/logger'
import { methodOverride } from 'preroute/method-override'
import { netlifyToml } from 'preroute/netlify-toml'
import { nginxConfig } from 'preroute/nginx'
import { openapi } from 'preroute/openapi'
import { proxy } from 'preroute/proxy'
import { rateLimit } from 'preroute/rate-limit'
import { canonicalRedirect } from 'preroute/redirect'
import { redirectsCsv } from 'preroute/redirects-csv'
import { redirectsFile } from 'preroute/redirects-file'
import { json } from 'preroute/respond'
import { rewrite } from 'preroute/rewrite'
import { rewriteUri } from 'preroute/rewrite-uri'
import { secureHeaders } from 'preroute/secure-headers'
import { createSite } from 'preroute/site'
import { trustedProxy } from 'preroute/trusted-proxy'
import { validate } from 'preroute/validate'
import { vercelJson } from 'preroute/vercel'
import { websocket } from 'preroute/websocket'
import * as v from 'valibot'

const refused = []
const app = new Router()
app.pre(
  healthcheck(),
  logger(),
  secureHeaders(),
  headersFile(new Uint8Array([...'/livez\n/a\n X-A: \x80'].map((it) => it.charCodeAt(0))), {
    dialect: 'netlify',
    onInvalid: ({ text }) => refused.push(text),
  }),
  trustedProxy({
    trustedProxies: ['192.0.2.1'],
    allowedHosts: ['127.0.0.1', '*.test', '*.invalid'],
  }),
  canonicalRedirect({ www: 'remove', code: 308 }),
  redirectsFile('/moved id=:id /notes/:id 301\n/post /notes/1 301', { dialect: 'netlify' }),
  netlifyToml('[[redirects]]\nfrom = "/toml"\nto = "/vercel"\nstatus = 200'),
  redirectsCsv('Old;New;Status\n/csv;/notes/1;308'),
  vercelJson({ rewrites: [{ source: '/vercel', destination: '/caddy' }] }),
  caddyRoutes([
    { match: [{ path: ['/caddy'] }], handle: [{ handler: 'static_response', body: 'all' }] },
  ]),
  rewrite({ rules: [{ pattern: '^/v1/(.*)$', replacement: '/$1' }] }),
  rewriteUri({ uri: '/notes/{query.id}?' }, { match: { path: '/note.php' } }),
  methodOverride(),
)
app.use(cors({ origin: ['https://app.test'] }), csrf(), bodyLimit({ maxBytes: 100 }))
app.onError(showErrors())

app.get('/notes/:id', (c) => new Response(`${href('/notes/:id', c.params)} ${c.clientIp}`))
app.put('/notes/:id', validate({ form: v.object({ text: v.string() }) }), (c) =>
  Response.json(c.state.valid),
)
app.get(
  '/itty/:id',
  fromItty(({ id }) => ({ id })),
)
app.get('/hono', fromHono(requestId({ generator: () => 'r' })), (c) => json(c.state, 201))
app.get('/socket', websocket({ message: (socket, data) => socket.send(data) }))
app.get('/private', basicAuth({ users: { a: 'b' } }), (c) => new Response(c.state.user))
app.get('/up/*', proxy(UPSTREAM, { mapBack: true }))
app.get('/check', () => Response.json(check(app).map(({ kind }) => kind)))
app.get(
  '/explain',
  async () => new Response((await explain(app, 'http://a.test/v1/notes/1')).reason),
)
app.get('/inspector', inspector(app))
app.get('/error', () => JSON.parse('{'))
app.get('/stale-site', () => createSite({ version: -1 }))
app.mount('/apache', new Router().pre(htaccess('Redirect 301 /a /b')))
app.mount('/nginx', new Router().pre(nginxConfig('rewrite ^/a$ /b permanent;')))
app.get('/refused', () => new Response(refused.join()))
const ping = endpoint('GET', '/ping/:id', { responses: { 204: null } })
const api = new Router()
implement(api, ping, () => ({ status: 204 }))
const client = createClient({ ping }, { baseUrl: 'http://api.test', fetch: api.fetch })
app.get('/endpoint', async () => {
  const { status } = await client.ping({ params: { id: '7' } })
  const { paths } = openapi(api, { info: { title: 'Ping', version: '1' } })
  return new Response(`${status} ${Object.keys(paths)}`)
})
app.get('/limited', rateLimit({ limit: 1, window: 3_600_000 }), (c) => new Response(c.clientIp))
const sessions = new Router().get('/', async (c) => {
  const { headers } = await setSignedCookie(new Response(), 'id', 'é', c.env.SECRET)
  const request = new Request(c.url, { headers: { cookie: headers.get('set-cookie') } })
  return new Response(await getSignedCookie({ request }, 'id', c.env.SECRET))
})
app.get('/session', () => withEnv(sessions, { SECRET: 's' }).request('/'))
app.notFound(serveFiles(staticFiles({ directory: PUBLIC, binding: 'ASSETS' })))

export default app

import { Router } from 'preroute'
import { bearerAuth } from 'preroute/auth'
import { bodyLimit } from 'preroute/body-limit'
import { cors } from 'preroute/cors'
import { healthcheck } from 'preroute/healthcheck'
import { methodOverride } from 'preroute/method-override'
import { proxy } from 'preroute/proxy'
import { redirectsFile } from 'preroute/redirects-file'
import { rewrite } from 'preroute/rewrite'
import { rewriteUri } from 'preroute/rewrite-uri'
import { trustedProxy } from 'preroute/trusted-proxy'
import { upgrading } from '../support/upgrade.js'

const counts = { unhandled: 0, logged: 0, lateAsked: 0, lateRight: 0 }
addEventListener('unhandledrejection', (event) => {
  counts.unhandled++
  event.preventDefault()
})
globalThis.process?.on?.('unhandledRejection', () => counts.unhandled++)
// Counted, since a hundred thousand stack traces would measure the terminal.
console.error = () => counts.logged++

const app = new Router()
app.pre(
  healthcheck({ readyChecker: async () => true }),
  trustedProxy({ trustedProxies: ['loopback'], peer: () => '127.0.0.1' }),
  redirectsFile('/moved/* /items/:splat 308', { dialect: 'cloudflare' }),
  rewrite({ rules: [{ pattern: '^/v1/(.*)$', replacement: '/$1' }] }),
  rewriteUri({ uri: '/items/{query.id}?' }, { match: { path: '/item.php' } }),
  methodOverride(),
)
app.use(cors({ origin: () => true }), bodyLimit({ maxBytes: 10_000 }))

const describe = (c, body = '') =>
  new Response([c.method, c.params.id, c.clientIp, c.state.user, body].join())

app.get('/counts', () => Response.json(counts))
app.get('/items/:id', (c) => describe(c))
app.put('/items/:id', async (c) => describe(c, await c.request.text()))
app.get('/private/:id', bearerAuth({ verify: async (token) => token }), async (c) => {
  // Other requests run meanwhile.
  await new Promise((resolve) => setTimeout(resolve))
  return describe(c)
})
app.get('/throw', () => JSON.parse('{'))
app.get('/reject', () => Promise.reject(new Error('expected')))

const rejecting = () => Promise.reject(new Error('expected'))
app.get('/hook/headers', proxy(UPSTREAM, { headers: rejecting }))
app.get('/hook/token', bearerAuth({ token: rejecting }), describe)
app.get('/hook/match', rewriteUri({}, { match: rejecting }), describe)

app.get('/late/:id', (c) => {
  counts.lateAsked++
  const check = () => {
    const { headers } = c.toRequest()
    const isOwn = headers.get('origin') === `https://o${c.params.id}.test`
    if (isOwn && headers.get('x-forwarded-for') === c.clientIp) counts.lateRight++
  }
  c.waitUntil(new Promise((resolve) => setTimeout(resolve, 5)).then(check))
  return describe(c)
})

app.get(
  '/socket/own',
  upgrading((text, c) => `${text} ${c.clientIp}`),
)
app.get('/socket/relayed', proxy(UPSTREAM))

export default app

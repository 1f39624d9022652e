import { Router } from 'preroute'
import { bearerAuth } from 'preroute/auth'
import { bodyLimit } from 'preroute/body-limit'
import { cors } from 'preroute/cors'
import { healthcheck } from 'preroute/healthcheck'
import { methodOverride } from 'preroute/method-override'
import { redirectsFile } from 'preroute/redirects-file'
import { rewrite } from 'preroute/rewrite'
import { rewriteUri } from 'preroute/rewrite-uri'
import { trustedProxy } from 'preroute/trusted-proxy'

const counts = { unhandled: 0, logged: 0 }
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

export default app

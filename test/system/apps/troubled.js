// An app with something for each page to show.
import { Router } from 'preroute'
import { healthcheck } from 'preroute/healthcheck'
import { inspector, showErrors } from 'preroute/inspect'
import { methodOverride } from 'preroute/method-override'
import { redirectsFile } from 'preroute/redirects-file'
import { rewrite } from 'preroute/rewrite'
import { rewriteUri } from 'preroute/rewrite-uri'

const MOVED = `/shop/* /products/:splat 308
/shop/sale /offers 308
/about-us /company 308
/company /about 308`

const app = new Router().onError(showErrors())
app.pre(
  healthcheck(),
  redirectsFile(MOVED, { dialect: 'cloudflare' }),
  rewrite({ rules: [{ pattern: '^/api/v1/(.*)$', replacement: '/api/v2/$1' }] }),
  rewriteUri({ query: { rename: [{ key: 'p', val: 'page' }] } }, { match: { query: { p: '*' } } }),
  methodOverride(),
)

const page = () => new Response('A page')
app.get('/', page).get('/about', page).get('/offers', page).get('/products/*path', page)
app.get('/_inspect', inspector(app))

const api = app.group('/api/v2').use(function requireUser(_, next) {
  return next()
})
api.on(['GET', 'POST'], '/orders', page).on(['GET', 'DELETE'], '/orders/:id', page)
api.get('/orders/:id/items', page)
api.get('/invoices/:id', (c) => {
  throw new Error(`Could not load invoice ${c.params.id}`, {
    cause: new TypeError('The database is closed'),
  })
})

export default app

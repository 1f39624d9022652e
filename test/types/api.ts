// Compiled against the built package by test/e2e/package/types.test.js. It is never run.
import { Hono } from 'hono'
import {
  AutoRouter,
  type IRequest,
  type IRequestStrict,
  type RequestHandler,
  withContent,
} from 'itty-router'
import { type Context, type Handler, href, type Middleware, type Next, Router } from 'preroute'
import { basicAuth, bearerAuth } from 'preroute/auth'
import { bodyLimit } from 'preroute/body-limit'
import { cors } from 'preroute/cors'
import { healthcheck } from 'preroute/healthcheck'
import { check, explain, inspector, showErrors } from 'preroute/inspect'
import { fromItty } from 'preroute/itty'
import { logger } from 'preroute/logger'
import { headerGetter, methodOverride } from 'preroute/method-override'
import { proxy } from 'preroute/proxy'
import { httpsRedirect } from 'preroute/redirect'
import { rewrite } from 'preroute/rewrite'
import { rewriteUri } from 'preroute/rewrite-uri'
import { validate } from 'preroute/validate'
import { RE2JS } from 're2js'
import * as v from 'valibot'
import { expectTypeOf } from 'vitest'
import * as z from 'zod'

interface Env {
  TOKEN: string
  API: { fetch(request: Request): Promise<Response> }
}

const app = new Router<Env>()
const ok = new Response()

// Params
app.get('/users/:id/files/*path', (c) => {
  expectTypeOf(c.params).toEqualTypeOf<{ id: string; path: string }>()
  expectTypeOf(c.env).toEqualTypeOf<Env>()
  // @ts-expect-error: no such param
  return new Response(c.params.name)
})
app.on(['GET', 'PURGE'], '/\\:literal/a:b/:page?', (c) => {
  expectTypeOf(c.params).toEqualTypeOf<{ page?: string }>()
  return ok
})
app
  .group('/:org/')
  .group('/:repo')
  .all('/*', (c) => {
    expectTypeOf(c.params).toEqualTypeOf<{ org: string; repo: string; '*': string }>()
    return ok
  })
app.group('/:org').get(String('/known/only/later'), (c) => new Response(c.params.anything))
app.group(String('/known/only/later')).get('/:id', (c) => Response.json(c.params.id.length))
app.group('/t/:tenant').use((c, next) => (c.params.tenant.length > 0 ? next() : ok))
// @ts-expect-error: a handler returns a Response
app.get('/', () => 'text')
// @ts-expect-error: a step returns a Response
app.pre(() => {})

href('/users/:id', { id: 7 })
href('/:page?')
// @ts-expect-error: the param is missing
href('/users/:id')
// @ts-expect-error: the param has another name
href('/users/:id', { name: 'a' })

// The router's type does not grow with its routes.
expectTypeOf(app.get('/a', () => ok).post('/b/:c', () => ok)).toEqualTypeOf<typeof app>()

// State
const withTenant: Middleware<Env, { tenant: string }> = (c, next) => {
  c.state.tenant = c.host
  return next()
}
const plain = (_: Context, next: Next) => next()
const signedIn = app
  .group('/in')
  .use(withTenant, bearerAuth({ verify: async (_, c) => c.env.TOKEN !== '' && { id: 1 } }))
signedIn.get('/', (c) => {
  expectTypeOf(c.state.tenant).toBeString()
  expectTypeOf(c.state.user).toEqualTypeOf<{ id: number }>()
  return ok
})
// @ts-expect-error: nothing here adds a user
app.get('/out', (c) => Response.json(c.state.user))
const needsTenant: Handler<Env, object, { tenant: string }> = () => ok
signedIn.get('/named', needsTenant)
// @ts-expect-error: nothing here adds a tenant
app.get('/named', needsTenant)
new Router<Env, { id: string }>().use((c, next) => (c.state.id ? next() : ok))
new Router<Env>().pre(withTenant).get('/', (c) => new Response(c.state.tenant))

app.get(
  '/:id',
  (c, next) => (c.params.id.length > 0 ? next() : ok),
  (c) => new Response(c.params.id),
)
app.get('/:id', ...[plain, plain], (c) => new Response(c.params.id))
app.get(
  '/:id',
  plain,
  basicAuth({ users: { a: 'b' } }),
  (c) => new Response(c.state.user + c.params.id),
)
app.post(
  '/:id',
  withTenant,
  validate({ params: z.object({ id: z.coerce.number() }) }),
  validate({ json: v.object({ tags: v.array(v.string()) }) }),
  plain,
  (c, next) => (c.state.tenant ? next() : ok),
  (c) => {
    expectTypeOf(c.state.valid.params.id).toBeNumber()
    expectTypeOf(c.state.valid.json).toEqualTypeOf<{ tags: string[] }>()
    // @ts-expect-error: the query was not validated
    return Response.json(c.state.valid.query)
  },
)

// Steps learn the env from the router.
app.pre(
  logger(),
  healthcheck({ readyChecker: async (c, signal) => c.env.TOKEN !== '' && !signal.aborted }),
  httpsRedirect({ code: 308, skip: (c) => c.env.TOKEN === '' }),
  rewrite({ rules: [{ pattern: /a/, replacement: 'b' }], engine: RE2JS }),
  rewriteUri({ handler: 'rewrite', uri: '/' }, { match: (c) => c.env.TOKEN === '' }),
  methodOverride({ getter: headerGetter() }),
)
app.use(cors({ origin: (origin, c) => origin === c.env.TOKEN }), bodyLimit({ maxBytes: 1 }))
app.all(
  '/api/*',
  proxy((c) => c.env.API),
)
new Router()
  .use(bearerAuth({ verify: (token) => ({ id: token }) }))
  .all('/*', proxy('https://up.test', { headers: (h, c) => h.set('x-user', c.state.user.id) }))
app.all('/up/*', rewriteUri({ strip_path_prefix: '/up' }), proxy('https://up.test'))
// @ts-expect-error: no redirect status
httpsRedirect({ code: 200 })

// Other apps
app.mount('/e', (_, env) => new Response(env.TOKEN))
app
  .mount('/a', new Hono<{ Bindings: Env }>())
  .mount('/b', AutoRouter())
  .mount('/c', new Router<Env>())
app.mount('/d', (request) => new Response(request.url))
const itty: RequestHandler<IRequest, [Env]> = (request, env) => request.params.id + env.TOKEN
app.get('/:id', fromItty(withContent), fromItty(itty))
app.get(
  '/:id',
  fromItty(({ params }) => expectTypeOf(params.id).toEqualTypeOf<string | undefined>()),
)
app.use(fromItty((request: IRequestStrict & { user?: string }) => void request.user))

// Inspection
app.get('/_inspect', inspector(app)).onError(showErrors())
check(new Router<Env>().use(withTenant))
explain(app, '/', {} as Env)

// An HTTPS redirect that passes, a regex rewrite that fires, a header override, and the lookup.
import { H3 } from 'h3'
import { Hono } from 'hono'
import { methodOverride as honoOverride } from 'hono/method-override'
import { getPath } from 'hono/utils/url'
import { headerGetter, methodOverride } from 'preroute/method-override'
import { httpsRedirect } from 'preroute/redirect'
import { rewrite } from 'preroute/rewrite'
import * as h3 from '../peers/h3.js'
import * as hono from '../peers/hono.js'
import * as preroute from '../peers/preroute.js'
import { casesFor } from './cases.js'
import { handlersThat, prebuiltResponse } from './handlers.js'
import { compare } from './measure.js'

const HEADER = 'x-http-method-override'
const OLD = /^\/v1\/(.*)$/
const NEW = '/v2/$1'
const TARGETS = ['PUT', 'DELETE', 'PATCH']

const toHttps = (url) => Response.redirect(url.replace('http:', 'https:'), 308)
const rewritingHono = () => new Hono({ getPath: (request) => getPath(request).replace(OLD, NEW) })

function overridden(request) {
  const method = request.method === 'POST' && request.headers.get(HEADER)?.toUpperCase()
  return TARGETS.includes(method) ? new Request(request, { method }) : request
}

const BUILDERS = {
  preroute: (routes, handlers) =>
    preroute.build(routes, handlers, [
      httpsRedirect({ code: 308 }),
      rewrite({ rules: [{ pattern: OLD, replacement: NEW }] }),
      methodOverride({ getter: headerGetter(HEADER) }),
    ]),
  'Hono, middleware'(routes, handlers) {
    const app = rewritingHono()
    app.use((c, next) => (c.req.url.startsWith('http:') ? toHttps(c.req.url) : next()))
    return hono.build(routes, handlers, app.use(honoOverride({ app, header: HEADER })))
  },
  // The quickest way: outside the app, with no middleware and so no Promise.
  'Hono, by hand'(routes, handlers) {
    const fetch = hono.build(routes, handlers, rewritingHono())
    return (request) =>
      request.url.startsWith('http:') ? toHttps(request.url) : fetch(overridden(request))
  },
  'h3, by hand'(routes, handlers) {
    const onRequest = ({ url }) => {
      url.pathname = url.pathname.replace(OLD, NEW)
    }
    const fetch = h3.build(routes, handlers, new H3({ onRequest }))
    return (request) =>
      request.url.startsWith('http:') ? toHttps(request.url) : fetch(overridden(request))
  },
}

function tunnelled(method, path) {
  const url = `https://api.example.com${path.replace('/v2/', '/v1/')}`
  return new Request(
    url,
    TARGETS.includes(method) ? { method: 'POST', headers: { [HEADER]: method } } : { method },
  )
}

/** With `always`, only the routes that need the override are asked for. */
export function prepare({ routes, always }) {
  const table = routes.map(([method, pattern]) => [method, `/v2${pattern}`])
  const asked = table
    .map((route, id) => [...route, id])
    .filter(([method]) => !always || TARGETS.includes(method))
  const cases = () => casesFor(asked, tunnelled).map((it) => ({ ...it, id: asked[it.id][2] }))
  return () =>
    compare(
      Object.entries(BUILDERS).map(([name, build]) => ({
        name,
        fetch: build(table, handlersThat(prebuiltResponse)),
        cases: cases(),
      })),
    )
}

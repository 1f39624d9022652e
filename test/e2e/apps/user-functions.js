// Every function that a user can hand us, each in a small app. `/NAME/MODE` runs one of them.
import { HttpError, Router } from 'preroute'
import { htaccess } from 'preroute/apache'
import { basicAuth, bearerAuth } from 'preroute/auth'
import { caddyRoutes } from 'preroute/caddy'
import { createClient } from 'preroute/client'
import { cors } from 'preroute/cors'
import { csrf } from 'preroute/csrf'
import { endpoint } from 'preroute/endpoint'
import { memoryFiles, serveFiles } from 'preroute/files'
import { headersFile } from 'preroute/headers-file'
import { healthcheck } from 'preroute/healthcheck'
import { fromHono } from 'preroute/hono'
import { fromItty } from 'preroute/itty'
import { logger } from 'preroute/logger'
import { methodOverride } from 'preroute/method-override'
import { netlifyToml } from 'preroute/netlify-toml'
import { nginxConfig } from 'preroute/nginx'
import { openapi } from 'preroute/openapi'
import { proxy } from 'preroute/proxy'
import { rateLimit } from 'preroute/rate-limit'
import { httpsRedirect, removeTrailingSlashRedirect } from 'preroute/redirect'
import { redirectsCsv } from 'preroute/redirects-csv'
import { redirectsFile } from 'preroute/redirects-file'
import { problemDetails, sse } from 'preroute/respond'
import { rewrite } from 'preroute/rewrite'
import { rewriteUri } from 'preroute/rewrite-uri'
import { trustedProxy } from 'preroute/trusted-proxy'
import { validate } from 'preroute/validate'
import { vercelJson } from 'preroute/vercel'

const passed = (c) => new Response(`${c.method} ${c.path} ${c.clientIp ?? ''}`.trim())
const fine = () => new Response('fine')
const fail = () => JSON.parse('{')
const pre = (step) => new Router().pre(step).all('/*?', passed)
const use = (middleware) => new Router().use(middleware).all('/*?', passed)
const serving = (...args) => new Router().notFound(serveFiles(...args))
const echoHeader = { fetch: (request) => new Response(request.headers.get('x-t')) }
const toB = [{ pattern: '^/a', replacement: '/b' }]
const sending = (headers, method) => ({ headers, method })

/** A loader with a file that has one bad rule. */
const hearing = (load, file, options) => ({
  app: (as) => pre(load(file, { ...options, onInvalid: as(() => {}) })),
  works: '200 GET /a',
  fails: '200 GET /a',
  throws: 'refused at start-up',
})

/** An app that answers with the paths of its own document. */
function describing(options) {
  const schema = { '~standard': { validate: (value) => ({ value }) } }
  const app = new Router().post('/b', validate({ json: schema }), fine)
  const { paths } = openapi(app, { info: { title: 'A', version: '1' }, ...options })
  return app.get('/a', () => Response.json(Object.keys(paths)))
}

const UNEXPECTED = '"type":"about:blank","title":"Internal Server Error","status":500'

const atStartUp = { works: 'refused at start-up', fails: 'refused at start-up' }

/**
 * `app` gets `as`, which gives a function its manners. `works` is the answer if it succeeds, and
 * `fails` if it does not. A name such as `SkipOptions.skip` is that of the API report.
 */
export const CASES = {
  step: { app: (as) => pre(as(fine)), works: '200 fine' },
  middleware: { app: (as) => use(as(fine)), works: '200 fine' },
  handler: { app: (as) => new Router().get('/a', as(fine)), works: '200 fine' },
  mount: { app: (as) => new Router().mount('/', as(fine)), works: '200 fine' },
  notFound: { app: (as) => new Router().notFound(as(fine)), works: '200 fine' },
  onError: { app: (as) => pre(fail).onError(as(fine)), works: '200 fine' },
  methodNotAllowed: {
    app: (as) => new Router().put('/a', fail).methodNotAllowed(as(fine)),
    works: '200 fine',
  },
  onOptions: {
    app: (as) => new Router().put('/a', fail).onOptions(as(fine)),
    init: sending({}, 'OPTIONS'),
    works: '200 fine',
  },
  fromItty: { app: (as) => use(fromItty(as(() => 7))), works: '200 7' },
  fromHono: { app: (as) => use(fromHono(as(fine))), works: '200 fine' },
  'SkipOptions.skip': {
    app: (as) => pre(rewrite({ rules: toB, skip: as(() => false) })),
    works: '200 GET /b',
  },
  'skip with skipPaths': {
    app: (as) => pre(rewrite({ rules: toB, skip: as(() => false), skipPaths: ['/x'] })),
    works: '200 GET /b',
  },
  'skip of a redirect': {
    app: (as) => pre(httpsRedirect({ skip: as(() => false) })),
    works: '301',
  },
  'skip of a slash step': {
    app: (as) => pre(removeTrailingSlashRedirect({ skip: as(() => true) })),
    works: '200 GET /a',
  },
  'CsrfOptions.skip': {
    app: (as) => use(csrf({ skip: as(() => false) })),
    init: sending({ 'sec-fetch-site': 'cross-site' }, 'POST'),
    works: '403 Cross-origin request refused',
  },
  'RewriteUriOptions.match': {
    app: (as) => pre(rewriteUri({ uri: '/b' }, { match: as(() => false) })),
    works: '200 GET /a',
  },
  'TrustedProxyOptions.peer': {
    app: (as) => pre(trustedProxy({ trustedProxies: ['private'], peer: as(() => '10.0.0.1') })),
    init: sending({ 'x-forwarded-for': '192.0.2.1' }),
    works: '200 GET /a 192.0.2.1',
  },
  'MethodOverrideOptions.getter': {
    app: (as) => pre(methodOverride({ getter: as(() => 'PUT') })),
    init: sending({}, 'POST'),
    works: '200 PUT /a',
  },
  ...Object.fromEntries(
    ['live', 'ready', 'start'].map((probe) => [
      `HealthcheckOptions.${probe}Checker`,
      {
        app: (as) => pre(healthcheck({ [`${probe}Path`]: '/a', [`${probe}Checker`]: as(() => 1) })),
        works: '200 {"status":"ok"}',
        fails: '503 {"status":"unavailable"}',
      },
    ]),
  ),
  'CorsOptions.origin': {
    app: (as) => use(cors({ origin: as(() => true) })),
    init: sending({ origin: 'https://a.test' }),
    works: '200 GET /a',
  },
  'BasicAuthOptions.users': {
    app: (as) => use(basicAuth({ users: as(() => ({ a: 'b' })) })),
    init: sending({ authorization: `Basic ${btoa('a:b')}` }),
    works: '200 GET /a',
  },
  'BasicAuthOptions.verify': {
    app: (as) => use(basicAuth({ verify: as(() => false) })),
    init: sending({ authorization: `Basic ${btoa('a:b')}` }),
    works: '401 Unauthorized',
  },
  'BearerAuthOptions.token': {
    app: (as) => use(bearerAuth({ token: as(() => ['t']) })),
    init: sending({ authorization: 'Bearer t' }),
    works: '200 GET /a',
  },
  'BearerAuthOptions.verify': {
    app: (as) => use(bearerAuth({ verify: as(() => false) })),
    init: sending({ authorization: 'Bearer t' }),
    works: '401 Unauthorized',
  },
  schema: {
    app: (as) =>
      use(validate({ query: { '~standard': { validate: as(() => ({ issues: [] })) } } })),
    works: '400 {"error":"Invalid query","issues":[]}',
  },
  'proxy upstream': {
    app: (as) => use(proxy(as(() => ({ fetch: fine })))),
    works: '200 fine',
  },
  'proxy binding': {
    app: (as) => use(proxy(() => ({ fetch: as(fine) }))),
    works: '200 fine',
    fails: '502 Bad Gateway',
  },
  'ProxyOptions.headers': {
    app: (as) => use(proxy(() => echoHeader, { headers: as((sent) => sent.set('x-t', 't')) })),
    works: '200 t',
  },
  'RedirectsFileOptions.country': {
    app: (as) =>
      pre(redirectsFile('/a /b 200! Country=nz', { dialect: 'netlify', country: as(() => 'NZ') })),
    works: '200 GET /b',
  },
  'ServeFilesOptions.cacheControl': {
    app: (as) => serving(memoryFiles({ '/a': 'file' }), { cacheControl: as(() => 'no-store') }),
    works: '200 file',
  },
  'Files.find': {
    app: (as) =>
      serving({ find: as((path) => (path === '/a' ? { read: () => 'file' } : undefined)) }),
    works: '200 file',
  },
  'Files.isFolder': {
    app: (as) => {
      const files = { find() {}, isFolder: as(() => false) }
      return pre(rewriteUri({ uri: '/b' }, { match: { file: { try_files: ['/d/'] } }, files }))
    },
    works: '200 GET /a',
  },
  'StoredFile.read': {
    app: (as) => serving({ find: () => ({ read: as(() => 'file') }) }),
    works: '200 file',
  },
  // The status has been sent when these run.
  'sse producer': {
    app: (as) =>
      use((c) =>
        sse(
          c,
          as(() => ['a']),
        ),
      ),
    works: '200 :\n\ndata: a',
    fails: '200 :',
  },
  'sse clean-up': {
    app: (as) => use((c) => sse(c, ({ close }) => close() ?? as(() => {}))),
    works: '200 :',
    fails: '200 :',
  },
  // These only listen, and have no say in the answer.
  'LoggerOptions.write': {
    app: (as) => use(logger({ write: as(() => {}) })),
    works: '200 GET /a',
    fails: '200 GET /a',
  },
  'RedirectsFileOptions.onInvalid': hearing(redirectsFile, 'bad\n/x /y', { dialect: 'netlify' }),
  'HeadersFileOptions.onInvalid': hearing(headersFile, 'bad', { dialect: 'netlify' }),
  'NetlifyTomlOptions.onInvalid': hearing(netlifyToml, '[[redirects]]'),
  'VercelJsonOptions.onInvalid': hearing(vercelJson, { redirects: [{}] }),
  'CaddyRoutesOptions.onInvalid': hearing(caddyRoutes, [{ handle: [{ handler: 'php' }] }]),
  'WebServerOptions.onInvalid': hearing(nginxConfig, 'expires never;'),
  'htaccess onInvalid': hearing(htaccess, 'Redirect 301'),
  'RedirectsCsvOptions.onInvalid': hearing(redirectsCsv, 'from,to\n/x,/y\n/z,to do'),
  'RefusalOptions.onRefuse': {
    app: (as) => use(bearerAuth({ token: 't', onRefuse: as(fine) })),
    works: '200 fine',
  },
  'ProblemDetailsOptions.map': {
    app: (as) => pre(fail).onError(problemDetails({ map: as(() => new HttpError(409, 'Taken')) })),
    works: '409 {"type":"about:blank","title":"Conflict","status":409,"detail":"Taken"}',
    fails: `500 {${UNEXPECTED}}`,
  },
  'ProblemDetailsOptions.extend': {
    app: (as) => pre(fail).onError(problemDetails({ extend: as(() => ({ id: 7 })) })),
    works: `500 {${UNEXPECTED},"id":7}`,
    fails: `500 {${UNEXPECTED}}`,
  },
  'CommonOptions.key': {
    app: (as) => use(rateLimit({ limit: 1, window: 1000, key: as(() => 'ada') })),
    works: '200 GET /a',
  },
  'BindingOptions.binding': {
    app: (as) =>
      use(rateLimit({ binding: as(() => ({ limit: async () => ({ success: true }) })) })),
    works: '200 GET /a',
  },
  'RewriteOptions.engine': {
    app: (as) => {
      const compile = as(() => ({ matcher: () => ({ find: () => false }) }))
      return pre(rewrite({ rules: toB, engine: { compile } }))
    },
    returns: '200 GET /a',
    ...atStartUp,
  },
  'OpenApiOptions.include': {
    app: (as) => describing({ include: as(() => false) }),
    returns: '200 []',
    ...atStartUp,
  },
  'ConvertOptions.convert': {
    app: (as) =>
      describing({ convert: as(() => ({ '~standard': { jsonSchema: { input: () => ({}) } } })) }),
    returns: '200 ["/b"]',
    ...atStartUp,
  },
  'ClientOptions.headers': {
    app: (as) => {
      const { get } = createClient(
        { get: endpoint('GET', '/b', { responses: { 200: {} } }) },
        { baseUrl: 'http://a.test', fetch: echoHeader, headers: as(() => ({ 'x-t': '7' })) },
      )
      return use(async () => Response.json((await get()).body))
    },
    works: '200 7',
  },
}

const soon = () => new Promise((resolve) => setTimeout(resolve, 1))

/** The functions that return a Promise are not `async`, so nothing shows it at start-up. */
export const MANNERS = {
  returns: (fn) => fn,
  resolves:
    (fn) =>
    (...args) =>
      soon().then(() => fn(...args)),
  throws: () => fail,
  rejects: () => () => soon().then(fail),
}

let unhandled = 0
globalThis.addEventListener?.('unhandledrejection', () => unhandled++)

export default new Router()
  .get('/unhandled', () => Response.json(unhandled))
  .get('/:name/:manner', async ({ params, executionCtx }) => {
    const { app, init } = CASES[params.name]
    let built
    try {
      built = app(MANNERS[params.manner])
    } catch {
      return new Response('refused at start-up')
    }
    const answer = await built.fetch(new Request('http://a.test/a', init), undefined, executionCtx)
    // Time for a rejection that nobody waits for to do its harm.
    await soon().then(soon)
    return new Response(`${answer.status} ${await answer.text()}`.trim())
  })

// Ways around a config's access rules that only exist because it runs in an app, and not on nginx.
import { afterEach, describe, expect, test, vi } from 'vitest'
import { isPhpFile } from '../../../../src/formats/web-server/site-files.ts'
import { Router } from '../../../../src/index.ts'
import { ask, echoUpstream, fetchFrom, nginxSite } from '../../../support/nginx-site.js'

const secret = () => new Response('secret')
const SITE = 'server { listen 443 ssl; server_name a.test; return 200 site; }'

describe('a local or preview host', () => {
  test.each(['return 403;', 'deny all;', 'location / { return 403; }', 'location / { deny all; }'])(
    'does not get past a default server with %s',
    async (refusal) => {
      const app = nginxSite(`server { listen 80; listen 443 ssl; ${refusal} } ${SITE}`)
      for (const host of ['localhost', 'a.localhost', '127.0.0.1', '[::1]', 'a.b.workers.dev']) {
        expect(await ask(app, `http://${host}/`)).toBe('403 Forbidden')
        expect(await ask(app, `https://${host}/`)).toBe('403 Forbidden')
      }
    },
  )

  test.each([
    'return 301 https://a.test$request_uri;',
    'rewrite ^ https://a.test$request_uri permanent;',
    'if ($host = a.test) { return 301 https://$host$request_uri; } return 404;',
  ])('skips a server with %s', async (redirect) => {
    const app = nginxSite(`server { listen 80; ${redirect} } ${SITE}`)
    expect(await ask(app, 'http://localhost/')).toBe('200 site')
  })

  test('gets the site once server_name lists it', async () => {
    const site = SITE.replace('a.test', 'a.test localhost')
    const app = nginxSite(`server { listen 80; listen 443 ssl; return 403; } ${site}`)
    expect(await ask(app, 'http://localhost/')).toBe('200 site')
  })
})

describe('an internal server', () => {
  test.each([
    ['8081', '443 ssl'],
    ['8443 ssl', '80'],
    ['10.0.0.5:80', '80'],
    ['127.0.0.1:80', '80', { port: 80 }],
    ['$ADMIN_PORT', '80'],
  ])('on %s gets no requests beside %s', async (internal, open, options) => {
    const config = `server { listen ${internal}; server_name admin.test; return 200 admin; }
      server { listen ${open}; return 200 site; }`
    const app = nginxSite(config, options)
    expect(await ask(app, 'http://admin.test/')).toBe('200 site')
    expect(await ask(app, 'https://admin.test/')).toBe('200 site')
  })

  test.each([
    ['8080', '8443 ssl', 'return 200 plain;', '200 plain'],
    ['3000', '3443 ssl', 'return 301 https://a.test/;', '301 https://a.test/'],
  ])('is not assumed for the pair %s and %s', async (plain, tls, body, outcome) => {
    const app = nginxSite(
      `server { listen ${plain}; ${body} } server { listen ${tls}; return 200 tls; }`,
    )
    expect([await ask(app, '/'), await ask(app, 'https://a.test/')]).toEqual([outcome, '200 tls'])
  })
})

describe("the app's routes", () => {
  test.each([{}, { root: '/etc/nginx/html' }])(
    'stay out of other servers (%o)',
    async (options) => {
      const config = `server { server_name a.test; location /admin { deny all; } }
      server { server_name status.test; location = /up { return 204; } }`
      const app = nginxSite(config, options).get('/admin', secret)
      expect(await ask(app, 'http://status.test/admin')).toBe('404 Not Found')
    },
  )

  test('belong to the site, and not to a default server that denies all', async () => {
    const config = 'server { deny all; } server { server_name a.test; root /srv; }'
    expect(await ask(nginxSite(config).get('/a', secret), '/a')).toBe('200 secret')
  })

  test.each([
    ['if ($cookie_id = "") { return 302 /login; }', '302 /login'],
    ['rewrite ^ /closed last;', '403 Forbidden'],
  ])('are guarded in any spelling by %s', async (guard, outcome) => {
    const config = `location = /admin { ${guard} } location /closed { deny all; }`
    const app = nginxSite(config, { router: { caseInsensitive: true } }).get('/admin', secret)
    expect(await ask(app, '/ADMIN')).toBe(outcome)
  })

  test("are guarded in a mounted Router's own spelling", async () => {
    const inner = new Router({ caseInsensitive: true }).get('/Admin', secret).get('/Open', secret)
    const app = nginxSite('location /api/v1/Admin { deny all; }')
    app.mount('/api', new Router().mount('/v1', inner))
    expect(await ask(app, '/api/v1/admin')).toBe('403 Forbidden')
    expect(await ask(app, '/api/v1/open')).toBe('200 secret')
  })

  test('are guarded in the case of the text beside a param', async () => {
    const config = 'location = /Users.csv { deny all; }'
    const app = nginxSite(config, { router: { caseInsensitive: true } }).get('/:name.csv', secret)
    expect(await ask(app, '/Users.CSV')).toBe('403 Forbidden')
  })

  test('do not loop on a redirect between two spellings', async () => {
    const config = 'location = /admin { return 301 /ADMIN; }'
    const app = nginxSite(config, { router: { caseInsensitive: true } }).get('/admin', secret)
    expect(await ask(app, '/ADMIN')).toBe('200 secret')
  })
})

describe('a PHP upstream', () => {
  const PHP = String.raw`location ~ \.php$ { fastcgi_pass php:9000; }`

  test('is asked for the error page, and not for the URL that was refused', async () => {
    const config = `error_page 403 404 /error.php; location ^~ /admin/ { deny all; } ${PHP}`
    const app = nginxSite(config, { upstreams: { php: echoUpstream } })
    expect(await ask(app, '/admin/users.php')).toBe('403 upstream /error.php')
    expect(await ask(app, '/pretty/url')).toBe('404 upstream /pretty/url')
  })

  test('is asked for the script of an auth_request', async () => {
    const php = (c) => new Response(null, { status: c.path === '/auth.php' ? 401 : 200 })
    const config = `location /a { auth_request /auth.php; } ${PHP}`
    const app = nginxSite(config, { upstreams: { php } }).get('/a', secret)
    expect(await ask(app, '/a')).toBe('401 Unauthorized')
  })
})

test("a skipped proxy_set_header does not let the client's own header through", async () => {
  const config = 'location / { proxy_set_header X-User $ssl_client_s_dn; proxy_pass http://api; }'
  const api = (c) => new Response(c.request.headers.get('x-user') ?? 'nobody')
  const app = nginxSite(config, { upstreams: { api }, onInvalid() {} })
  expect(await ask(app, '/', { headers: { 'x-user': 'admin' } })).toBe('200 nobody')
})

test.each([
  'location /a { auth_request /ask; } location = /ask { if ($http_x_key) { return 204; } return 403; }',
  `map $http_x_key $key { default $http_x_key; }
   location /a { proxy_set_header X-In $key; add_header X-Out $key; proxy_pass http://api; }`,
])('Vary names the header that is read in %s', async (config) => {
  const app = nginxSite(config, { paths: ['/a'], upstreams: { api: echoUpstream } })
  const response = await fetchFrom(app, '/a', { headers: { 'x-key': '1' } })
  expect([response.status, response.headers.get('vary')]).toEqual([200, 'x-key'])
})

test("an editor's backup of a script counts as PHP source", () => {
  expect(['/a.php~', '/a.php.bak', '/a.php/b', '/a.phpx'].filter(isPhpFile)).toEqual([
    '/a.php~',
    '/a.php.bak',
  ])
})

describe('limit_req without nodelay', () => {
  afterEach(() => vi.restoreAllMocks())

  test.each([
    ['burst=3', [500, 1000, 1500]],
    ['burst=3 delay=2', [500]],
    ['burst=3 nodelay', []],
  ])('with %s delays by %j', async (settings, expected) => {
    const config = `limit_req_zone all zone=a:1m rate=2r/s; limit_req zone=a ${settings};`
    const app = nginxSite(config).get('/a', secret)
    const delays = []
    vi.spyOn(performance, 'now').mockReturnValue(0)
    vi.spyOn(globalThis, 'setTimeout').mockImplementation((resume, delay) => {
      delays.push(delay)
      resume()
    })
    const statuses = []
    for (let sent = 0; sent < 5; sent++) statuses.push((await fetchFrom(app, '/a')).status)
    expect([statuses, delays]).toEqual([[200, 200, 200, 200, 503], expected])
  })
})

// What an nginx config does with requests, where the comparison with the real server cannot tell.
import { describe, expect, test } from 'vitest'
import { memoryFiles, serveFiles } from '../../../../src/files/index.ts'
import { nginxConfig } from '../../../../src/formats/nginx/index.ts'
import { Router } from '../../../../src/index.ts'
import { ask, echoUpstream, fetchFrom, nginxSite } from '../../../support/nginx-site.js'

describe('the choice of server', () => {
  const CERTBOT = `
    server { listen 80 default_server; server_name a.test; return 301 https://$host$request_uri; }
    server { listen 443 ssl default_server; return 410; }
    server { listen 443 ssl; server_name a.test; return 200 site; }
    server { listen 8081; server_name a.test; return 200 admin; }`

  test.each([
    ['http://a.test/x', '301 https://a.test/x'],
    ['https://a.test/', '200 site'],
    ['https://other.test/', '410 Gone'],
    ['http://localhost:8787/', '410 Gone'],
    ['https://a.b.workers.dev/', '410 Gone'],
    ['http://a.test:8081/', '301 https://a.test/'],
  ])('%s gives %s', async (url, outcome) => {
    expect(await ask(nginxSite(CERTBOT), url)).toBe(outcome)
  })

  test('the port option picks other servers', async () => {
    expect(await ask(nginxSite(CERTBOT, { port: 8081 }), 'https://a.test/')).toBe('200 admin')
    expect(() => nginxSite(CERTBOT, { port: 81 })).toThrow('80 or 443 or 8081')
  })

  test("a container's port serves https too, and stays out of redirects", async () => {
    const app = nginxSite('listen 8080; return 301 /to;')
    expect(await ask(app, 'https://b.test/')).toBe('301 https://b.test/to')
    expect(await ask(app, 'http://localhost:3000/')).toBe('301 http://localhost:3000/to')
  })
})

describe("the app's routes", () => {
  const own = (c) => new Response(`own ${c.method} ${c.params.id ?? ''}`)

  test('count as files, keep their own 404, and get the headers', async () => {
    const config =
      'add_header X-A 1; error_page 404 /index.html; location / { try_files $uri $uri.html /index.html; }'
    const app = nginxSite(config, { paths: ['/index.html'] })
      .put('/api/:id', own)
      .get('/gone', () => new Response('mine', { status: 404 }))
    expect(await ask(app, '/api/a%2Fb', { method: 'PUT' })).toBe('200 own PUT a/b')
    expect((await fetchFrom(app, '/api/1', { method: 'PUT' })).headers.get('x-a')).toBe('1')
    expect(await ask(app, '/gone')).toBe('404 mine')
    expect(await ask(app, '/other')).toBe('200 /index.html')
  })

  test.each([
    '/admin',
    '/admin/',
    '/ADMIN',
    '//admin',
    '/%2Fadmin',
    '/x%2F..%2Fadmin',
    '/Staff',
    '/pub/admin',
  ])('%s does not get past a deny', async (path) => {
    const config =
      'root /s; location = /admin { deny all; } location /staff/ { return 403; } location /pub/ { alias /s/; }'
    const router = { caseInsensitive: true, redirectBehavior: 'useHandler' }
    const app = nginxSite(config, { router }).get('/admin', own).get('/staff/', own)
    expect(await ask(app, path)).toMatch(/^40[34] /)
  })

  test("are not reachable through another site's server", async () => {
    const config = 'server { root /a; deny all; } server { server_name b.test; root /b; }'
    const app = nginxSite(config).get('/admin', own)
    expect(await ask(app, 'http://b.test/admin')).toBe('404 Not Found')
  })

  test('paths and redirects are relative to a mount', async () => {
    const config =
      'location = /a { return 301 /b; } location /s { return 301 https://$host$request_uri; }'
    const app = new Router().mount('/docs', nginxSite(config, { paths: ['/b'] }))
    expect(await ask(app, '/docs/a')).toBe('301 /docs/b')
    expect(await ask(app, '/docs/b')).toBe('200 /b')
    expect(await ask(app, '/docs/s?a=%20')).toBe('301 https://a.test/docs/s?a=%20')
  })
})

describe('text from the request', () => {
  const OTHER_SITE = '400 Bad Request'
  test.each([
    ['rewrite ^/go(.*) https://b.test$1;', '/go/x', '302 https://b.test/x'],
    ['rewrite ^/go(.*) https://b.test$1;', '/go.evil.test', OTHER_SITE],
    ['rewrite ^/go(.*) https://b.test$1;', '/go@evil.test', OTHER_SITE],
    ['return 302 $arg_to;', '/?to=https://evil.test', OTHER_SITE],
    ['return 302 $arg_to;', '/?to=https:evil.test', OTHER_SITE],
    ['return 302 $arg_to;', '/?to=javascript:a', OTHER_SITE],
    ['return 302 $arg_to;', '/?to=http://a.test/b', '302 /b'],
    ['set $to $arg_to; return 302 https://$to/;', '/?to=evil.test', OTHER_SITE],
    ['return 302 https://$arg_l.b.test/;', '/?l=de', '302 https://de.b.test/'],
    ['return 302 https://$arg_l.b.test/;', '/?l=evil.test/', OTHER_SITE],
    ['map $uri $to { /a https://b.test/; } return 302 $to;', '/a', '302 https://b.test/'],
    [
      'if ($host ~ ^www\\.(.*)) { return 301 https://$1$uri; }',
      'http://www.a.test/x',
      '301 https://a.test/x',
    ],
    ['return 301 https://www.$http_host$uri;', 'http://a.test:81/x', '301 https://www.a.test:81/x'],
    ['absolute_redirect off; return 302 $arg_to;', '/?to=//evil.test', '302 /evil.test'],
    ['absolute_redirect off; return 302 $uri;', '/%5Cevil.test', '302 /%5Cevil.test'],
    ['return 302 /to$uri;', '/a%0D%0AX:%201', '302 /to/a%0D%0AX:%201'],
    ['rewrite ^/f(.*) /files/$1;', '/f../secret', '400 Bad Request'],
    ['rewrite ^/f(.*) /files/$1 redirect;', '/f../secret', '400 Bad Request'],
    ['root /s; location /f { alias /s/files/; }', '/f../secret', '400 Bad Request'],
    ['root /s; location /f { alias /s/sec; }', '/fret', '404 Not Found'],
    ['location /f { proxy_pass http://api/files/; }', '/f../secret', '400 Bad Request'],
    ['location / { proxy_pass http://api; }', '/admin/..%2Fa', '200 upstream /a'],
    ['location ~ ^/(.*) { proxy_pass http://$1; }', '/evil.test', '502 Bad Gateway'],
    ['return 200 "<b>$uri</b>";', '/%3Ci%3E.html', '200 <b>/&#60;i&#62;.html</b>'],
  ])('%s answers %s with %s', async (config, url, outcome) => {
    const app = nginxSite(config, { paths: ['/secret'], upstreams: { api: echoUpstream } })
    expect(await ask(app, url)).toBe(outcome)
  })

  test('cannot split a header, and a header that was read is in Vary', async () => {
    const app = nginxSite('add_header X-A $uri; if ($http_accept) { return 406; } return 204;')
    const { headers } = await fetchFrom(app, '/a%0Ab')
    expect([headers.get('x-a'), headers.get('vary')]).toEqual(['/a%0Ab', 'accept'])
  })
})

describe('limits and access', () => {
  test('client_max_body_size is that of the location', async () => {
    const config =
      'client_max_body_size 4; error_page 413 @big; location /up { client_max_body_size 0; } location @big { return 200 big; }'
    const echo = async (c) => new Response(await c.request.text())
    const app = nginxSite(config).post('/a', echo).post('/up', echo)
    const post = (path, body) => ask(app, path, { method: 'POST', body })
    expect([
      await post('/a', '1234'),
      await post('/a', '12345'),
      await post('/up', '12345'),
    ]).toEqual(['200 1234', '413 big', '200 12345'])
  })

  test('limit_req allows the burst, and counts a request once for each key', async () => {
    const config =
      'limit_req_zone $arg_k zone=a:1m rate=1r/m; limit_req zone=a burst=1 nodelay; limit_req_status 429;'
    const app = nginxSite(config, { paths: ['/index.html'] })
    const statuses = []
    for (const query of ['k=1', 'k=1', 'k=1', 'k=2', '', '', ''])
      statuses.push((await fetchFrom(app, `/?${query}`)).status)
    expect(statuses).toEqual([200, 200, 429, 200, 200, 200, 200])
  })

  test.each([
    ['set_real_ip_from 127.0.0.1; real_ip_header X-Forwarded-For;', '200 10.0.0.2'],
    [
      'set_real_ip_from 127.0.0.1; set_real_ip_from 10.0.0.2; real_ip_header X-Forwarded-For; real_ip_recursive on;',
      '200 192.0.2.1',
    ],
    ['set_real_ip_from 10.0.0.0/8; real_ip_header X-Forwarded-For;', '200 127.0.0.1'],
  ])('%s gives %s', async (config, outcome) => {
    const headers = { 'x-forwarded-for': '192.0.2.1, 10.0.0.2' }
    expect(await ask(nginxSite(`${config} return 200 $remote_addr;`), '/', { headers })).toBe(
      outcome,
    )
  })

  test('geo takes the narrowest network', async () => {
    const config = 'geo $a { default no; 10.1.0.0/16 narrow; 10.0.0.0/8 wide; } return 200 $a;'
    const from = (clientIp) => ask(nginxSite(config, { clientIp }), '/')
    expect(await Promise.all(['10.1.0.1', '10.2.0.1', '::1'].map(from))).toEqual([
      '200 narrow',
      '200 wide',
      '200 no',
    ])
  })

  test.each([
    [undefined, ''],
    ['https://a.test/x', ''],
    ['https://x.b.test/', ''],
    ['https://b.test.evil.test/', '1'],
  ])('for the referer %s, $invalid_referer is %j', async (referer, value) => {
    const config =
      'valid_referers none server_names *.b.test; server_name a.test; return 200 $invalid_referer;'
    expect(await ask(nginxSite(config), '/', { headers: referer && { referer } })).toBe(
      `200 ${value}`,
    )
  })

  test.each([
    ['200', '200 u1 POST hello'],
    ['401', '302 /login'],
    ['403', '403 Forbidden'],
    ['302', '500 Internal Server Error'],
  ])('auth_request turns the status %s into %s', async (cookie, outcome) => {
    const config = `
      location / {
        auth_request /auth; auth_request_set $user $upstream_http_x_user; error_page 401 http://a.test/login;
        proxy_pass http://app; proxy_set_header X-User $user;
      }
      location = /auth {
        internal; proxy_pass http://login; proxy_pass_request_body off;
        proxy_set_header X-Method $request_method;
      }`
    const upstreams = {
      login: ({ request: { headers } }) =>
        new Response(null, {
          status: Number(headers.get('cookie')),
          headers: { 'x-user': `u1 ${headers.get('x-method')}` },
        }),
      app: async ({ request }) =>
        new Response(`${request.headers.get('x-user')} ${await request.text()}`),
    }
    const init = { method: 'POST', body: 'hello', headers: { cookie } }
    expect(await ask(nginxSite(config, { upstreams }), '/a', init)).toBe(outcome)
  })

  test('auth_basic without a password file lets nobody in', async () => {
    expect(await ask(nginxSite('auth_basic Staff;', { paths: ['/a'] }), '/a')).toBe(
      '401 Unauthorized',
    )
  })
})

describe('content', () => {
  test("a missing upstream gives 502, although nginx's own error page is not there", async () => {
    const app = nginxSite('error_page 502 /50x.html; location /api { proxy_pass http://api:3000; }')
    expect(await ask(app, '/api')).toBe('502 Bad Gateway')
  })

  test('PHP gets the original URL, and its source is never sent', async () => {
    const config =
      'location / { try_files $uri /index.php?$args; } location = /index.php { fastcgi_pass unix:/run/php.sock; }'
    const app = nginxSite(config, { paths: ['/other.php'], upstreams: { php: echoUpstream } })
    expect(await ask(app, '/a?b')).toBe('200 upstream /a?b')
    expect(await ask(app, '/other.php')).toBe('404 Not Found')
  })

  test('a PHP script need not be among the files', async () => {
    const config =
      'index index.php index.html; location ~ php$ { try_files $uri =404; fastcgi_pass php:9000; }'
    const app = nginxSite(config, { paths: ['/d/index.html'], upstreams: { php: echoUpstream } })
    expect(await ask(app, '/')).toBe('200 upstream /')
    expect(await ask(app, '/d/')).toBe('200 /d/index.html')
  })

  test('X-Accel-Redirect reaches an internal location', async () => {
    const api = () => new Response('no', { headers: { 'x-accel-redirect': '/private/a.txt' } })
    const config = 'location /private/ { internal; } location /get { proxy_pass http://api; }'
    const app = nginxSite(config, { paths: ['/private/a.txt'], upstreams: { api } })
    expect(await ask(app, '/get')).toBe('200 /private/a.txt')
    expect(await ask(app, '/private/a.txt')).toBe('404 Not Found')
  })

  test("an upstream's cookies are mapped, and its headers hidden", async () => {
    const api = () =>
      new Response('', { headers: { 'set-cookie': 'a=1; Path=/v1/x; Domain=.api', 'x-a': '1' } })
    const config =
      'location / { proxy_pass http://api; proxy_cookie_path /v1/ /; proxy_cookie_domain api $host; proxy_hide_header X-A; }'
    const { headers } = await fetchFrom(nginxSite(config, { upstreams: { api } }), '/')
    expect([headers.get('set-cookie'), headers.get('x-a')]).toEqual([
      'a=1; Path=/x; Domain=a.test',
      null,
    ])
  })

  test('sub_filter finds text across chunks', async () => {
    const chunks = ['a <HE', 'A', 'D> é <head', '> <he'].map((text) =>
      new TextEncoder().encode(text),
    )
    const body = new ReadableStream({
      pull: (out) => (chunks.length ? out.enqueue(chunks.shift()) : out.close()),
    })
    const app = nginxSite('sub_filter <head> [ü]; sub_filter_once off;').get(
      '/a',
      () => new Response(body, { headers: { 'content-type': 'text/html' } }),
    )
    expect(await ask(app, '/a')).toBe('200 a [ü] é [ü] <he')
  })

  test('sub_filter gets the whole, uncompressed file', async () => {
    const files = memoryFiles({ '/a.html': 'one two', '/a.html.gz': 'packed' })
    const app = new Router().pre(nginxConfig('sub_filter one 1;')).notFound(serveFiles(files))
    expect(
      await ask(app, '/a.html', { headers: { 'accept-encoding': 'gzip', range: 'bytes=0-1' } }),
    ).toBe('200 1 two')
  })

  test('autoindex escapes names, and leaves out hidden files', async () => {
    const app = nginxSite('autoindex on;', { paths: ['/d/<a>.txt', '/d/z/b.txt', '/d/.env'] })
    const links = (await ask(app, '/d/')).match(/<a .*?<\/a>/g)
    expect(links).toEqual([
      '<a href="../">../</a>',
      '<a href="z/">z/</a>',
      '<a href="%3Ca%3E.txt">&#60;a&#62;.txt</a>',
    ])
  })

  test('plain and other patterns keep their order', async () => {
    const app = nginxSite(
      'rewrite ^/a/?$ /b; rewrite ^/(b)$ /c$1; rewrite ^/b$ /no; rewrite ^/cb$ /d; rewrite ^/a$ /no; return 200 $uri[$1];',
    )
    expect(await ask(app, '/a/')).toBe('200 /d[]')
  })
})

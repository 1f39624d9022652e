// What the real Apache cannot be the oracle for: the app's routes, mounts, PHP and inserted text.
import { Router } from 'preroute'
import { describe, expect, test } from 'vitest'
import { apacheApp, ask } from '../../../support/apache-apps.js'

const FILES = ['/index.html', '/a.html', '/404.html', '/index.php', '/a.php.bak', '/secret/a.txt']
const ON = 'RewriteEngine On\n'
const SPA = `${ON}RewriteCond %{REQUEST_FILENAME} !-f\nRewriteRule . /index.html [L]`
const appOf = (text, options, router) =>
  apacheApp(
    { files: FILES, htaccess: typeof text === 'string' ? { '/': text } : text },
    options,
    router,
  )
const own = (c) => new Response(`route ${c.params.id ?? ''}`)
const headerOf = async (app, path, name, headers) =>
  (await app.fetch(new Request(`http://a.test${path}`, { headers }))).headers.get(name)

describe("the app's routes", () => {
  test('count as files, take any method, and keep their own 404', async () => {
    const app = appOf(`${SPA}\nErrorDocument 404 /404.html\nHeader set X-A 1`)
      .put('/api/:id', own)
      .get('/api/lost', () => new Response('own 404', { status: 404 }))
    expect(await ask(app, '/api/a%2Fb', { method: 'PUT' })).toBe('200 route a/b')
    expect(await ask(app, '/api/lost')).toBe('404 own 404')
    expect(await headerOf(app, '/api/lost', 'x-a')).toBe('1')
    expect(await ask(app, '/page')).toBe('200 /index.html')
  })

  test.each([
    [{ '/admin/': 'Require all denied' }],
    ['<Files users>\nRequire all denied\n</Files>'],
    [`${ON}RewriteRule ^admin/users$ - [F]`],
  ])('cannot be reached under another spelling: %j', async (text) => {
    const router = new Router({ caseInsensitive: true, redirectBehavior: 'useHandler' })
    const app = appOf(text, {}, router).get('/admin/users', own).get('/open', own)
    expect(await ask(app, '/OPEN/')).toBe('200 route ')
    for (const path of [
      '/admin/users',
      '/ADMIN/Users',
      '/admin/users/',
      '//admin//users',
      '/%61dmin/users',
    ]) {
      expect(await ask(app, path), path).toBe('403 Forbidden')
    }
  })

  test('a catch-all route is covered by rules for a path whose folder is missing', async () => {
    const app = appOf('<Files b>\nRequire all denied\n</Files>').get('/*', own)
    expect(await ask(app, '/x/a')).toBe('200 route ')
    expect(await ask(app, '/x/b')).toBe('403 Forbidden')
  })
})

test('under a mount, paths are relative to the mount', async () => {
  const inner = appOf(
    `${ON}Redirect /old /new\nRewriteRule ^s$ https://%{HTTP_HOST}%{REQUEST_URI}\nRewriteRule ^b$ a.html`,
  )
  const app = new Router().mount('/site', inner)
  expect(await ask(app, '/site/old/x')).toBe('302 http://a.test/site/new/x')
  expect(await ask(app, '/site/s')).toBe('302 https://a.test/site/s')
  expect(await ask(app, '/site/b')).toBe('200 /a.html')
})

describe('PHP', () => {
  const FRONT = `${ON}RewriteCond %{REQUEST_FILENAME} !-f\nRewriteRule . index.php [L]`
  const upstreams = { php: (c) => new Response(`php ${c.path}${c.search}`) }

  test('gets the original URL, and its source is never sent', async () => {
    expect(await ask(appOf(FRONT, { upstreams }), '/post/1?a=b')).toBe('200 php /post/1?a=b')
    expect(await ask(appOf(FRONT), '/post/1')).toBe('502 Bad Gateway')
    expect(await ask(appOf(''), '/a.php.bak')).toBe('403 Forbidden')
    expect(await ask(appOf('SetHandler None', { upstreams }), '/index.php')).toBe('403 Forbidden')
    expect(await ask(appOf('AddHandler application/x-httpd-ea-php81 .html'), '/a.html')).toBe(
      '502 Bad Gateway',
    )
  })

  test('behind ProxyPassMatch gets the URL, and not the disk path', async () => {
    const config = 'ProxyPassMatch ^/(.*\\.php)$ fcgi://fpm:9000/var/www/$1'
    expect(await ask(apacheApp({ config }, { upstreams }), '/a.php?b')).toBe('200 php /a.php?b')
  })

  test('as the page for a 404 gets a missing URL, but not a hidden one', async () => {
    const app = appOf('ErrorDocument 404 /index.php\nRedirectMatch 404 ^/\\.git', { upstreams })
    expect(await ask(app, '/none')).toBe('200 php /none')
    expect(await ask(app, '/.git/config')).toBe('404 Not Found')
  })

  test('as the page for a 403 does not get the URL that was refused', async () => {
    const app = appOf(
      { '/': 'ErrorDocument 403 /index.php', '/secret/': 'Deny from all' },
      { upstreams },
    )
    expect(await ask(app, '/secret/a.txt')).toBe('403 Forbidden')
  })
})

test.each([
  ['RewriteRule ^go(.*) https://b.test$1 [R]', '/go/x', '302 https://b.test/x'],
  ['RewriteRule ^go(.*) https://b.test$1 [R]', '/go.evil.test', '400'],
  ['RewriteRule ^go(.*) https://b.test$1 [R]', '/go@evil.test', '400'],
  ['RewriteRule ^go(.*) http://b.test$1 [P]', '/go.evil.test', '400'],
  ['RewriteRule ^go/(.*) https://$1.b.test/ [R]', '/go/de', '302 https://de.b.test/'],
  ['RewriteRule ^go/(.*) https://$1.b.test/ [R]', '/go/evil.test/', '400'],
  ['RewriteRule ^go/(.*) https://$1.b.test/ [R]', '/go/x.y.evil.test/', '400'],
  ['RewriteCond %{QUERY_STRING} (.+)\nRewriteRule ^go %1 [R]', '/go?https://evil.test', '400'],
  [
    'RewriteCond %{QUERY_STRING} (.+)\nRewriteRule ^go %1? [R,NE]',
    '/go?//evil.test',
    '302 http://a.test//evil.test',
  ],
  [
    'RewriteCond %{QUERY_STRING} (.+)\nRewriteRule ^go - [E=T:%1]\nRewriteRule ^go %{ENV:T} [R]',
    '/go?https://evil.test',
    '400',
  ],
  [
    'RewriteCond %{HTTP_HOST} ^a\\.(.+)\nRewriteRule ^go https://b.%1/ [R]',
    '/go',
    '302 https://b.test/',
  ],
  ['Redirect /go/ https://b.test', '/go/.evil.test', '400'],
  ['RedirectMatch ^/go(.*) https://b.test$1', '/go@evil.test', '400'],
  ['RewriteRule ^go(.*) /public/$1', '/go../secret/a.txt', '400'],
  ['RewriteRule ^go/(.*) /public/$1', '/go/%252e%252e/secret/a.txt', '400'],
  ['RewriteRule ^go/(.*) /$1 [R,NE]', '/go/a%0D%0Ab', '302 http://a.test/a%0d%0ab'],
  ['ErrorDocument 404 "No %{REQUEST_URI}"', '/%3Cb%3E', '404 No /&#60;b&#62;'],
])('inserted text is inert: %s, for %s', async (text, path, outcome) => {
  expect((await ask(appOf(ON + text), path)).replace(/^400 .*/, '400')).toBe(outcome)
})

test('a line break from the path cannot split a header', async () => {
  const app = appOf('SetEnvIf Request_URI (.*) P=$1\nHeader always set X-A %{P}e')
  expect(await headerOf(app, '/a%0D%0Ab', 'x-a')).toBe('/a  b')
})

test('a response that a request header chose gets Vary', async () => {
  const app = appOf(`${ON}RewriteCond %{HTTP_ACCEPT} turtle\nRewriteRule ^a.html /a.ttl [R=303]`)
  expect(await headerOf(app, '/a.html', 'vary', { accept: 'text/turtle' })).toBe('Accept')
  expect(await headerOf(app, '/a.html', 'vary')).toBe('Accept')
  expect(await headerOf(app, '/index.html', 'vary')).toBe(null)
})

test.each([
  ['SSLRequireSSL', {}, 403],
  ['AllowMethods POST', {}, 405],
  ['LimitRequestBody 3', { method: 'POST', body: 'abc', headers: { 'content-length': '3' } }, 200],
  ['LimitRequestBody 3', { method: 'POST', body: 'abcd', headers: { 'content-length': '4' } }, 413],
])('%s with %j gives %i', async (text, init, status) => {
  expect(parseInt(await ask(appOf(text), '/a.html', init), 10)).toBe(status)
})

test('users, groups and addresses', async () => {
  const hash = '{SHA}5en6G6MezRroT3XKqkdPOmY/BfQ='
  const includes = { users: `ann:${hash}\nbob:${hash}`, groups: 'staff: ann' }
  const text =
    'AuthType Basic\nAuthName R\nAuthUserFile users\nAuthGroupFile groups\nRequire group staff\nRequire ip 10.1\nRequire ip 192.0.2.0/255.255.255.0 2001:db8::/32'
  const app = appOf(text, { includes })
  const as = (login) => ({ headers: { authorization: `Basic ${btoa(login)}` } })
  expect(await ask(app, '/a.html', as('ann:secret'))).toBe('200 /a.html')
  for (const init of [as('ann:wrong'), as('bob:secret'), { ip: '10.2.0.1' }]) {
    expect(await ask(app, '/a.html', init)).toBe('401 Unauthorized')
  }
  for (const ip of ['10.1.9.9', '192.0.2.7', '2001:db8::1'])
    expect(await ask(app, '/a.html', { ip })).toBe('200 /a.html')
})

test('a server config with TLS, includes, maps and a balancer', async () => {
  const config = `<VirtualHost *:80>
      ServerName \${HOST}
      Redirect permanent / https://\${HOST}/
    </VirtualHost>
    <VirtualHost *:443>
      ServerName \${HOST}
      DocumentRoot /srv/site
      ErrorLog \${APACHE_LOG_DIR}/error.log
      Include conf.d/*.conf
      <Location /api/>
        ProxyPass balancer://pool/v1/
        ProxyPassReverse balancer://pool/v1/
        ProxyPassReverseCookiePath /v1 /api
      </Location>
      <Proxy balancer://pool>
        BalancerMember http://api:3000
      </Proxy>
    </VirtualHost>`
  const includes = {
    'conf.d/a.conf':
      'RewriteEngine On\nRewriteMap m txt:m.txt\nRewriteRule ^/m/(.*) ${m:$1|/a.html} [R]',
    'm.txt': '# A comment\nold https://b.test/new\n',
  }
  const api = (c) =>
    new Response(null, {
      status: 302,
      headers: { location: `http://api:3000${c.path}/next`, 'set-cookie': 'a=1; Path=/v1' },
    })
  const app = apacheApp(
    { config, files: FILES },
    { env: { HOST: 'a.test' }, includes, upstreams: { api } },
  )
  expect(await ask(app, '/a.html')).toBe('301 https://a.test/a.html')
  expect(await ask(app, 'https://a.test/a.html')).toBe('200 /a.html')
  expect(await ask(app, 'https://a.test/m/old')).toBe('302 https://b.test/new')
  expect(await ask(app, 'https://a.test/m/other')).toBe('302 https://a.test/a.html')
  const { headers } = await app.fetch(new Request('https://a.test/api/x'))
  expect([headers.get('location'), headers.get('set-cookie')]).toEqual([
    'https://a.test/api/x/next',
    'a=1; Path=/api',
  ])
})

test('a long list keeps its order, whether a rule is deferred or not', async () => {
  const rules = Array.from(
    { length: 300 },
    (_, i) =>
      `RewriteCond %{QUERY_STRING} ^id=${i}$\nRewriteRule ^p$ /q${i}? [R,L]\nRewriteRule ^p${i}/?$ /r${i} [R,L,NC]`,
  )
  const app = appOf(
    `${ON}RewriteRule ^p2.0$ /early [R,L]\n${rules.join('\n')}\nRewriteRule ^p /late [R,L]`,
  )
  const outcomes = await Promise.all(
    ['/P299/', '/p250', '/p?id=299', '/p300'].map((path) => ask(app, path)),
  )
  expect(outcomes.map((text) => text.split('/').pop())).toEqual(['r299', 'early', 'q299', 'late'])
})

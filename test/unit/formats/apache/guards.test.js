// Ways around a guard, and ways to make a rule say more than its author wrote.
import { Router } from 'preroute'
import { describe, expect, test } from 'vitest'
import { apacheApp, ask } from '../../../support/apache-apps.js'

const files = ['/index.html', '/a.html', '/secret/a.txt']
const ON = 'RewriteEngine On\n'
const appOf = (text, options, router) =>
  apacheApp({ files, htaccess: { '/': text } }, options, router)
const statusOf = async (app, target, init) => parseInt(await ask(app, target, init), 10)
const own = () => new Response('route')

describe('with onInvalid', () => {
  test.each([
    ['the engine', 'RewriteEngine Onn\nRewriteRule ^secret - [F]'],
    ['a map', `${ON}RewriteCond \${bad:%{REMOTE_ADDR}} =1\nRewriteRule ^secret - [F]`],
    [
      'a variable',
      `${ON}RewriteRule ^(secret - [E=NO:1]\nRewriteCond %{ENV:NO} 1\nRewriteRule ^ - [F]`,
    ],
    ['an exception', `${ON}RewriteCnd %{HTTPS} on\nRewriteRule ^ - [L]\nRewriteRule ^secret - [F]`],
    ['the flag G', `${ON}RewriteRule ^(secret - [G]`],
    ['a 503', `${ON}RewriteCond %{SERVER_ADDR} .\nRewriteRule ^ - [R=503]`],
    ['Redirect gone', 'RedirectMatch gone ^/(secret'],
    ['a script in front of files', 'AddHandler members .txt\nAction members /login.php'],
  ])('a refusal that depends on %s fails closed', async (_, text) => {
    const reports = []
    const app = appOf(text, { onInvalid: (report) => reports.push(report) })
    expect(await statusOf(app, '/secret/a.txt')).toBe(403)
    expect(reports.some(({ deniesAccess }) => deniesAccess)).toBe(true)
  })

  test('an invalid redirect beside a refusal closes nothing', async () => {
    const text = `${ON}RewriteCond %{SERVER_ADDR} .\nRewriteRule ^a /b [R]\nRewriteRule ^secret - [F]`
    expect(await ask(appOf(text, { onInvalid() {} }), '/a.html')).toBe('200 /a.html')
  })
})

test('an Action for PHP is passed over', async () => {
  const app = appOf('Action php5-fcgi /php5.fcgi\nAction application/x-httpd-php5 /cgi-bin/php')
  expect(await ask(app, '/a.html')).toBe('200 /a.html')
})

test.each(['/srv/site/./secret', '/srv/site/other/../secret'])(
  '<Directory %s> covers its folder',
  async (path) => {
    const config = `DocumentRoot /srv/x/../site\n<Directory ${path}>\nRequire all denied\n</Directory>`
    const app = apacheApp({ files, config })
    expect(await statusOf(app, '/secret/a.txt')).toBe(403)
    expect(await ask(app, '/a.html')).toBe('200 /a.html')
  },
)

test.each(['https:evil.test', 'http:/evil.test', 'ftp:evil.test'])(
  'the request cannot choose the scheme, as with %s',
  async (url) => {
    expect(await statusOf(appOf('RedirectMatch ^/go/(.*) $1'), `/go/${url}`)).toBe(400)
  },
)

test('a group stays text in an error document', async () => {
  const text = `<If "%{REQUEST_URI} =~ m#^/(.*)#">\nErrorDocument 404 "<p>No $1"\n</If>`
  expect(await ask(appOf(text), '/%3Cb%3E')).toBe('404 <p>No &#60;b&#62;')
})

test('a group cannot choose the site of an error document', async () => {
  const text = `<If "%{REQUEST_URI} =~ m#^/(.*)#">\nErrorDocument 404 https://b.test$1\n</If>`
  expect(await statusOf(appOf(text), '/.evil.test')).toBe(400)
})

test('a header that SetEnvIf names with anchors is in Vary, even if it was not sent', async () => {
  const app = appOf('SetEnvIf ^X-Bot$ yes no\nDeny from env=no')
  const { headers } = await app.fetch(new Request('http://a.test/a.html'))
  expect(headers.get('vary')).toBe('X-Bot')
  expect(await statusOf(app, '/a.html', { headers: { 'x-bot': 'yes' } })).toBe(403)
})

describe('other spellings of a route', () => {
  const LAX = { caseInsensitive: true, redirectBehavior: 'useHandler' }

  test.each(['/ADMIN/users', '/admin/users/'])('%s meets the redirect to a login', async (path) => {
    const text = `${ON}RewriteCond %{HTTP_COOKIE} !id=\nRewriteRule ^admin/users$ /login [R,L]`
    const app = appOf(text, {}, new Router(LAX)).get('/admin/users', own)
    expect(await ask(app, path)).toBe('302 http://a.test/login')
    expect(await ask(app, path, { headers: { cookie: 'id=1' } })).toBe('200 route')
  })

  test('a redirect between two spellings does not loop', async () => {
    const app = appOf('RedirectMatch ^/about$ /about/', {}, new Router(LAX)).get('/about', own)
    expect(await ask(app, '/about/')).toBe('200 route')
  })

  test.each(['GET', 'HEAD'])('%s is refused in a segment with a param', async (method) => {
    const app = appOf(`${ON}RewriteRule \\.csv$ - [F]`, {}, new Router(LAX)).get('/:name.csv', own)
    expect(await statusOf(app, '/users.CSV', { method })).toBe(403)
  })

  test.each(['/admin/USERS', '/admin/users/', '/ADMIN/users'])(
    '%s is refused in a mounted Router',
    async (path) => {
      const app = appOf(`${ON}RewriteRule ^admin/users$ - [F]`, {}, new Router(LAX))
      app.mount('/admin', new Router(LAX).get('/users', own))
      expect(await statusOf(app, path)).toBe(403)
    },
  )
})

test.each([
  ['127.0.0.1:80', '*:80', '/public'],
  ['10.0.0.5:80', '*:80', '/public'],
  ['*:8081', '*:443', '/public'],
  ['10.0.0.5:443', '*:80', '/private'],
  ['*:8081', '*:8080', '/private'],
])(
  'a request for the virtual host on %s, beside one on %s, goes to %s',
  async (own, other, path) => {
    const host = (address, name) =>
      `<VirtualHost ${address}>\nServerName ${name}.test\nRedirect /a https://b.test/${name}\n</VirtualHost>\n`
    const app = apacheApp({ config: host(own, 'private') + host(other, 'public') })
    const response = await app.request('http://private.test/a')
    expect(response.headers.get('location')).toBe(`https://b.test${path}`)
  },
)

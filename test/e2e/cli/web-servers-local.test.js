// Apache and nginx sites as their owner first tries them: on localhost, and folder by folder.
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { appWith, askBuilt, settingsWith } from '../../support/built.js'
import { preroute, siteMaker } from '../../support/command.js'

const siteOf = siteMaker()

async function builtSite(settings, contents) {
  const site = siteOf({
    'preroute.json': settingsWith({
      app: 'server.ts',
      files: 'public',
      target: 'bun',
      ...settings,
    }),
    'server.ts': appWith(''),
    'public/index.html': 'Home',
    ...contents,
  })
  expect(await preroute(site, 'build')).toMatchObject({ status: 0 })
  return site
}

const HTACCESS = `RewriteEngine On
RewriteCond %{HTTPS} off [OR]
RewriteCond %{HTTP_HOST} !^www\\. [NC]
RewriteRule ^(.*)$ https://www.a.test/$1 [R=301,L]
RewriteCond %{HTTP_HOST} !=localhost
RewriteRule ^closed - [F]
Redirect 301 /old https://www.a.test/new
Redirect 301 /away https://www.a.test.example/`
const NGINX = `server { root /srv;
if ($scheme = http) { return 301 https://www.a.test$request_uri; }
if ($host != www.a.test) { return 301 https://www.a.test$request_uri; }
location /closed { if ($host != localhost) { return 403; } }
location /old { return 301 https://www.a.test/new; }
location /away { return 301 https://www.a.test.example/; } }`

test.each([
  ['apache', { 'public/.htaccess': HTACCESS }],
  ['nginx', { 'nginx.conf': NGINX }],
])("on %s, localhost stands for the site's host, and opens nothing", async (platform, config) => {
  const site = await builtSite({ platform, host: 'www.a.test' }, config)
  const outcomes = {
    'http://127.0.0.1:9180/': '200 Home',
    'http://[::1]:9180/old': '301 http://[::1]:9180/new',
    'http://localhost/away': '301 https://www.a.test.example/',
    'http://localhost/closed': expect.stringMatching(/^403/),
    'https://a.test/': '301 https://www.a.test/',
    'http://www.a.test/': '301 https://www.a.test/',
    'https://localhost.example/': '301 https://www.a.test/',
    'https://www.a.test/old': '301 https://www.a.test/new',
  }
  expect(askBuilt(site, ...Object.keys(outcomes))).toEqual(Object.values(outcomes))
})

test.each([
  [HTACCESS, 'www.a.test'],
  ['RewriteCond %{HTTPS} off\nRewriteRule ^ https://%{HTTP_HOST}%{REQUEST_URI} [R]', undefined],
  ['RewriteCond %{HTTP_HOST} ^blog\nRewriteRule (.*) https://b.test/$1 [R]', undefined],
])('init takes the host only from a redirect to the site itself (%#)', async (text, host) => {
  const site = siteOf({ 'public/.htaccess': text, 'public/index.html': '' })
  await preroute(site, 'init')
  expect(JSON.parse(readFileSync(join(site, 'preroute.json'), 'utf8')).host).toBe(host)
})

test("check gets past the redirect to the site's host", async () => {
  const rules = `${HTACCESS}\nRewriteRule ^ping$ /pong [R]\nRewriteRule ^pong$ /ping [R]`
  const site = siteOf({
    'preroute.json': settingsWith({ platform: 'apache', files: 'public', host: 'www.a.test' }),
    'public/.htaccess': rules,
  })
  expect((await preroute(site, 'check')).out).toContain('redirect-loop')
})

test('verify names the origin to which a server redirects the same path', async () => {
  const server = createServer(({ url }, response) =>
    response.writeHead(301, { location: `https://www.a.test${url}` }).end(),
  )
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve))
  onTestFinished(() => server.close())
  const origin = `http://127.0.0.1:${server.address().port}`
  const site = siteOf({ 'old.txt': '/about' })
  const { out } = await preroute(site, `verify old.txt --origin ${origin} --host a.test`)
  expect(out).toContain('redirects to the same path on https://www.a.test')
})

test('Options Indexes lists what the client may have, unless a script is the index', async () => {
  const names = ['a<é>.txt', 'b.bak', 'c.sql', 'd.txt', 'e.php', 'open/a.txt', 'shut/a.txt']
  const site = await builtSite(
    { platform: 'apache', upstreams: { php: 'https://php.test' } },
    {
      ...Object.fromEntries(names.map((name) => [`public/all/${name}`, ''])),
      'public/.htaccess': 'DirectoryIndex index.php index.html\nIndexIgnore *.bak',
      'public/all/.htaccess': `Options +Indexes\nDirectorySlash Off
<Files *.sql>\nRequire all denied\n</Files>\nRewriteEngine On\nRewriteRule ^d - [F]`,
      'public/all/shut/.htaccess': 'Require all denied',
      'public/all/open/index.php': '',
      'public/plain/a.txt': '',
    },
  )
  const [listing, ...others] = askBuilt(
    site,
    '/all/',
    '/all/open/',
    '/all/shut/',
    '/plain/',
    '/all',
  )
  const links = Array.from(listing.matchAll(/href="(.*?)">(.*?)</g), (link) => link.slice(1))
  expect(links).toEqual([
    ['../', '../'],
    ['open/', 'open/'],
    ['a%3C%C3%A9%3E.txt', 'a&#60;é&#62;.txt'],
  ])
  const refused = expect.stringMatching(/^403/)
  expect(others).toEqual(['200 upstream', refused, refused, refused])
})

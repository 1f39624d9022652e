// Apache and nginx sites, from detection to the built module.
import { readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { appWith, askBuilt, assetsOf, settingsWith } from '../../support/built.js'
import { placesIn, preroute, siteMaker } from '../../support/command.js'

const siteOf = siteMaker()
const read = (site, file) => readFileSync(join(site, file), 'utf8')

const FRONT_CONTROLLER = `RewriteEngine On
RewriteCond %{REQUEST_FILENAME} !-f
RewriteCond %{REQUEST_FILENAME} !-d
RewriteRule ^ index.php [L]`
const signIn = (file) => `AuthType Basic\nAuthName Staff\nAuthUserFile ${file}\nRequire valid-user`
const USERS = 'ann:{SHA}6dcfXufJLW3J6S/9rRe4vUlBj5g='
const SPA = 'server { root /usr/share/nginx/html; location / { try_files $uri /index.html; } }'
const APP = { app: 'server.ts', files: 'public' }

describe('detection', () => {
  test.each([
    [{ 'nginx.conf': SPA, 'dist/index.html': '' }, ['nginx', 'nginx.conf', 'dist']],
    [
      {
        'docker/default.conf.template': SPA,
        Dockerfile: 'COPY --from=build /app/dist/shop/browser /usr/share/nginx/html/',
        'dist/shop/browser/index.html': '',
      },
      ['nginx', 'docker/default.conf.template', 'dist/shop/browser'],
    ],
    [
      { 'nginx.conf': 'server { location / { proxy_pass http://api; } }' },
      ['nginx', 'nginx.conf', null],
    ],
    [{ '.htaccess': '', 'index.php': '', 'site/a.html': '' }, ['apache', undefined, '.']],
    [
      { '.htaccess': '', 'package.json': '{}', 'public/.htaccess': '', 'public/index.php': '' },
      ['apache', undefined, 'public'],
    ],
    [{ 'dist/index.html': '', 'dist/a/b/.htaccess': '' }, ['apache', undefined, 'dist']],
    [
      { 'netlify.toml': '', 'nginx.conf': SPA, 'dist/index.html': '' },
      ['netlify', undefined, 'dist'],
    ],
  ])('%j', async (contents, expected) => {
    const site = siteOf(contents)
    await preroute(site, 'init')
    const { platform, config, files } = JSON.parse(read(site, 'preroute.json'))
    expect([platform, config, files]).toEqual(expected)
  })

  test.each([
    [{ 'nginx.conf': SPA, '.htaccess': '' }, '--dialect apache or --dialect nginx'],
    [{ 'nginx.conf': SPA, 'deploy/nginx.conf': SPA }, '--config nginx.conf or --config deploy/'],
    [{ 'preroute.json': settingsWith({ platform: 'apache' }), 'index.html': '' }, 'No .htaccess'],
    [{ 'preroute.json': settingsWith({ upstreams: { php: 'php' } }) }, '"upstreams" is'],
  ])('stops at %j', async (contents, message) => {
    const { status, err } = await preroute(siteOf(contents), 'check')
    expect([status, err]).toEqual([2, expect.stringContaining(message)])
  })
})

describe('check', () => {
  test('follows includes, and points to the file and line in the project', async () => {
    const site = siteOf({
      'nginx.conf': 'http {\ninclude mime.types;\ninclude /etc/nginx/conf.d/*.conf;\n}',
      'docker/default.conf': 'server {\ninclude /etc/nginx/snippets/*.conf;\n}',
      'snippets/api.conf': '# The API\nlocation /api/ { proxy_pass http://api:3000; }',
    })
    const result = await preroute(site, 'check --json')
    expect(placesIn(result)).toEqual(['snippets/api.conf:2 missing-upstream'])
    expect(result.json()[0].mend).toMatch(/^Add "upstreams": \{ "api:3000".*preroute\.json/)
  })

  test('a missing include is one finding, whose fix also works for a single file', async () => {
    const contents = {
      'site.conf':
        'server {\ninclude /etc/a.conf;\ninclude /etc/b.conf;\nlocation / { return 204; }\n}',
      'shared/other.conf': 'gzip on;',
    }
    const before = await preroute(siteOf(contents), 'check site.conf --json')
    expect(placesIn(before)).toEqual(['site.conf:2 invalid-rule', 'site.conf:3 invalid-rule'])
    expect(before.json()[0].mend).toContain('"includes": { "/etc/a.conf": "path/to/file" }')
    const includes = { '/etc/a.conf': 'shared/other.conf', '/etc/b.conf': null }
    const site = siteOf({ ...contents, 'preroute.json': settingsWith({ includes }) })
    expect((await preroute(site, 'check site.conf --json')).json()).toEqual([])
  })

  test('a loop that a file would end is not reported without the files', async () => {
    const site = siteOf({ '.htaccess': FRONT_CONTROLLER.replace('index.php', 'app/x') })
    expect((await preroute(site, 'check .htaccess --json')).json()).toEqual([])
    expect(placesIn(await preroute(site, 'check --json'))).toEqual(['.htaccess:4 rewrite-loop'])
  })

  test('reports PHP without an upstream, and for Workers an upstream on localhost', async () => {
    const kindsFor = async (settings) => {
      const site = siteOf({
        'preroute.json': settingsWith({ platform: 'apache', files: 'public', ...settings }),
        'public/.htaccess': 'RewriteEngine On\nRewriteRule ^api$ http://localhost:3000/ [P]',
        'public/mail.php': '',
      })
      return placesIn(await preroute(site, 'check --json'))
    }
    expect(await kindsFor({})).toEqual([
      'public/.htaccess:2 local-upstream',
      'public/mail.php:null missing-upstream',
    ])
    const upstreams = { php: 'http://127.0.0.1:8080', localhost: 'https://api.example' }
    expect(await kindsFor({ upstreams })).toEqual(['preroute.json:null local-upstream'])
    expect(await kindsFor({ upstreams, target: 'bun' })).toEqual([])
  })
})

describe('an Apache site', () => {
  const contents = {
    'preroute.json': settingsWith({ ...APP, platform: 'apache', include: ['*', '.htaccess'] }),
    'server.ts': appWith(''),
    'public/.htaccess': FRONT_CONTROLLER,
    'public/index.php': '<?php SECRET',
    'public/shop/index.php': '<?php SECRET',
    'public/a.txt': 'A',
    'public/staff/.htaccess': signIn('/home/me/www/staff/users.txt'),
    'public/staff/users.txt': USERS,
    'public/staff/plan.txt': 'SECRET',
  }

  test('publishes no config, password file or script, and yet knows its scripts', async () => {
    const handler = "{ upstreams: { php: (c) => new Response('PHP ' + c.path) } })"
    const site = siteOf({ ...contents, 'server.ts': appWith('').replace(/\)\n$/, `, ${handler}`) })
    symlinkSync('staff', join(site, 'public/team'))
    const { out } = await preroute(site, 'build')
    expect(out).toContain('The password hashes of public/staff/users.txt are in .preroute/site.js')
    expect(out).not.toContain('warning')
    expect(assetsOf(site)).toEqual(['a.txt', 'staff/plan.txt', 'team/plan.txt'])
    expect(read(site, '.preroute/site.js')).not.toMatch(/SECRET|preroute\/nginx/)
    const paths = ['/a.txt', '/page', '/shop', '/shop/', '/staff/plan.txt', '/team/plan.txt']
    expect(askBuilt(site, ...paths)).toEqual([
      '200 A',
      '200 PHP /page',
      expect.stringMatching(/^301 .*\/shop\/$/),
      '200 PHP /shop/',
      expect.stringMatching(/^401/),
      expect.stringMatching(/^401/),
    ])
    const verified = await preroute(site, 'verify - --json', { input: '/page' })
    expect(verified.json().counts).toEqual({ proxied: 1 })
  })

  test('a project that is its own published folder keeps its other configs private', async () => {
    const site = siteOf({ '.htaccess': '', 'index.html': '', 'ops/ssl.conf.template': '' })
    await preroute(site, 'init')
    await preroute(site, 'build')
    expect(assetsOf(site)).toEqual(['index.html'])
  })

  test('verify does not judge a URL that goes to PHP without an upstream', async () => {
    const result = await preroute(siteOf(contents), 'verify - --json', { input: '/page\n/a.txt' })
    expect(result.json().counts).toEqual({ arrived: 1, unknown: 1 })
  })

  test.each([
    ['a password file is missing', { 'public/b/.htaccess': signIn('/etc/passwd') }],
    ['one file could be either of two', { 'public/b/.htaccess': signIn('/old/staff/users.txt') }],
    ['a guard does not load', { 'public/b/.htaccess': 'Require ldap-group staff' }],
  ])('the build cannot be accepted if %s', async (_, more) => {
    const result = await preroute(siteOf({ ...contents, ...more }), 'build --accept --json')
    const { built, errors } = result.json()
    expect([built, errors.at(0).message]).toEqual([false, expect.stringMatching(/controls access/)])
  })
})

test.each([
  [
    'nginx',
    `server { listen 80 default_server; return 403; }
server { listen 80; server_name example.com; root /srv; }`,
  ],
  [
    'apache',
    `<VirtualHost *:80>\nServerName www.example.com\nRedirect / https://example.com/\n</VirtualHost>
<VirtualHost *:80>\nServerName example.com\nDocumentRoot /srv\n</VirtualHost>`,
  ],
])("on %s, a preview address shows the config's only site", async (platform, config) => {
  const site = siteOf({ 'default.conf': config, 'public/index.html': 'Home' })
  await preroute(site, 'init')
  const { built, bypassing } = (await preroute(site, 'build --json')).json()
  expect([built, bypassing]).toEqual([true, 0])
  expect(JSON.parse(read(site, 'preroute.json')).platform).toBe(platform)
  expect(askBuilt(site, 'http://preview.test/')).toEqual(['200 Home'])
})

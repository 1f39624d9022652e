// How an nginx config is read, and what happens to a directive that cannot be honoured.
import { expect, test } from 'vitest'
import { nginxConfig } from '../../../../src/formats/nginx/index.ts'
import { outlineNginxConfig } from '../../../../src/formats/nginx/outline.ts'
import { ask, nginxSite } from '../../../support/nginx-site.js'

const HELLO = 'location / { return 200 "héllo"; }'

test.each([
  ['the inside of a server', `map $uri $a { } ${HELLO}`],
  ['a server', `server { listen \${PORT}; gzip on; ssi off; ${HELLO} }`],
  ['a whole file', `include a/*.conf; events { } http { include mime.types; server { ${HELLO} } }`],
  ['a file from an old Mac', `# a\r${HELLO}\r`],
  ['bytes from Windows', new TextEncoder().encode(`\uFEFF# a\r\n${HELLO}\r\n`)],
])('%s loads', async (_, config) => {
  expect(await ask(nginxSite(config), '/')).toBe('200 héllo')
})

test.each([
  ['\nssi on;', 'nginx.conf line 2 ("ssi on"): "ssi" is not supported: do this when'],
  ['location / {\nroot /a\n}', 'line 2 ("root /a"): it does not end'],
  ['location / {', 'its block is never closed'],
  ['return 200 "a;', 'a quote is never closed'],
  ['gzip on\ndeny all;', 'add the missing ";"'],
  ['return 200 $nope;', 'the variable $nope is not known'],
  ['root /srv/${SITE};', 'the placeholder SITE has no value'],
  ['location / { proxy_pass http://${HOST}; }', 'the placeholder HOST has no value'],
  ['include a.conf;', 'pass its text as includes["a.conf"]'],
  ['location ~ ( { }', 'line 1 ("location ~ ("): '],
  ['location /a { } location /a { }', 'an earlier location has the same path'],
  ['location ~ a { proxy_pass http://a.test/b; }', 'remove that path'],
  ['alias /a;', 'move it into location'],
  ['map $uri $a { /a 1; /A 2; }', 'the map has this key already'],
  ['limit_req zone=a;', 'add its limit_req_zone'],
  ['auth_basic_user_file users;', 'the password file is missing'],
])('%j is refused', (config, message) => {
  expect(() => nginxConfig(config)).toThrow(message)
})

test('includes are found by glob and by a shorter name, and have their placeholders filled in', async () => {
  const includes = {
    'conf.d/b.conf': 'set $a "${a}b";',
    '/etc/nginx/conf.d/a.conf.template': 'set $a ${FIRST}$SECOND;',
    'conf.d/old/c.conf': 'return 500;',
  }
  const config = 'include /etc/nginx/conf.d/*.conf; return 200 $a;'
  expect(await ask(nginxSite(config, { includes, env: { FIRST: '1', SECOND: '2' } }), '/')).toBe(
    '200 12b',
  )
  expect(() => nginxConfig('include a;', { includes: { a: '\ninclude a;' } })).toThrow(
    'Invalid a line 2 ("include a"): the file includes itself',
  )
})

test('onInvalid skips a directive that does not control access', async () => {
  const reports = []
  const app = nginxSite(`ssi on;\n${HELLO}`, { onInvalid: (report) => reports.push(report) })
  expect(await ask(app, '/')).toBe('200 héllo')
  expect(reports).toEqual([
    { file: 'nginx.conf', line: 1, text: 'ssi on', cause: expect.any(String) },
  ])
})

test.each([
  ['location /a { auth_jwt on; }', 200],
  ['location /a { include guard.conf; }', 200],
  ['location /a { deny 10.0.0.300; error_page 403 =200 /b; }', 200],
  ['location /a { unknown { } }', 200],
  ['location /a { if ($nope) { return 403; } }', 200],
  ['location /a { if ($nope) { set $bad 1; } if ($bad) { return 404; } }', 200],
  ['map $uri $bad { ~( 1; } location /a { if ($bad) { return 403; } }', 200],
  ['map $nope $bad { default 1; } location /a { if ($bad) { return 403; } }', 403],
  ['location ~ (?R) { deny all; }', 403],
  ['ssl_verify_client on;', 403],
  ['deny all; stream {', 403],
  ['location /a { deny all }', 403],
])('%s fails closed', async (config, statusElsewhere) => {
  const reports = []
  const app = nginxSite(config, {
    paths: ['/a', '/b'],
    onInvalid: (report) => reports.push(report),
  })
  expect(reports.map(({ deniesAccess }) => deniesAccess)).toEqual([true])
  expect(await ask(app, '/a')).toBe('403 Forbidden')
  expect(await ask(app, '/b')).toMatch(`${statusElsewhere} `)
})

test('the outline tells what a config refers to', () => {
  const config = `
    server { server_name old.test; return 301 https://a.test; }
    server {
      listen 443 ssl; server_name a.test *.a.test; include mime.types; include a.conf;
      location / { root /srv/www/; add_header X-A \${A}; }
    }`
  const includes = { 'a.conf': 'include more/*; auth_basic_user_file /etc/users;' }
  expect(outlineNginxConfig(config, { includes })).toEqual({
    missingIncludes: ['more/*'],
    missingPasswordFiles: ['/etc/users'],
    missingEnv: ['A'],
    root: '/srv/www',
    hosts: ['a.test', 'old.test'],
  })
})

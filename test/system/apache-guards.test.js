// Whatever the real Apache refuses, preroute must refuse too, under any spelling and method.
import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { startApache } from '../support/apache.js'

const files = ['/index.html', '/e.html', '/s/index.html', '/s/a.txt', '/s/t/a.txt', '/p/a.txt']
const ON = 'RewriteEngine On\n'
const DENY = 'Require all denied'
const LOGIN = 'AuthType Basic\nAuthName R\nAuthUserFile @USERS@\n'
const inside = (tag, body = DENY) => `<${tag}>\n${body}\n</${tag.split(' ')[0]}>`

const SITES = [
  ...[
    DENY,
    `${LOGIN}Require valid-user`,
    `${LOGIN}Require user bob\nErrorDocument 401 /s/a.txt`,
    `${LOGIN}Require valid-user\nOrder deny,allow\nDeny from all\nSatisfy any`,
    `${LOGIN}${inside('LimitExcept POST', 'Require user bob')}`,
    inside('Limit GET', 'Order allow,deny'),
    inside('Files index.html'),
    inside('Files "[a-c].t?t"'),
    inside('FilesMatch "(?i)\\.TXT$"'),
    inside(`If "%{REQUEST_URI} =~ m#^/s/a#"`),
    inside(`If "%{REQUEST_FILENAME} -strmatch '*.txt'"`),
    'SetEnvIf Request_URI a\\.txt no\nDeny from env=no',
    `${ON}RewriteRule ^a\\.txt$ - [F]`,
    `${ON}RewriteCond %{THE_REQUEST} /s/\nRewriteRule ^ - [R=404]`,
    'RedirectMatch 403 \\.txt$',
  ].map((guard) => ({
    htaccess: {
      '/': `${ON}RewriteRule ^go/(.*) /s/$1 [L]\nRewriteRule ^end/(.*) s/$1 [END]`,
      '/s/': guard,
    },
  })),
  ...[
    inside('Directory @ROOT@/s'),
    inside('Directory @ROOT@/./s'),
    inside('Directory @ROOT@/p/../s'),
    inside('Directory @ROOT@/*/t'),
    inside('DirectoryMatch /s/$'),
    inside('DirectoryMatch /s$'),
    inside('Directory ~ /s/t'),
    inside('Location /s'),
    inside('Location /s/*'),
    inside('Location //s//'),
    inside('LocationMatch ^/s/.*txt'),
    `Alias /go @ROOT@/s\n${inside('Directory @ROOT@/s')}`,
    `${ON}RewriteRule ^/go/(.*) /s/$1\n${inside('Directory @ROOT@/s')}`,
    `${ON}RewriteRule ^/go/(.*) /s/$1 [PT]\n${inside('Location /s')}`,
    `AllowEncodedSlashes On\n${inside('Location /s/')}`,
    `ProxyPass /s/ http://@UP@/in/\n${inside('Proxy http://@UP@/in/t')}`,
    `ProxyPass /s/ http://@UP@/in/\n${inside('ProxyMatch a\\.txt$')}`,
    `ProxyPass /s/ http://@UP@/in/\n${inside('Location /s/t')}`,
    `FallbackResource /s/a.txt\n${inside('Files a.txt')}`,
    `FallbackResource /e.html\nDirectoryIndex disabled`,
    `ErrorDocument 404 /s/a.txt\n${inside('Location /s')}`,
    `${inside('Directory @ROOT@', 'Options +MultiViews')}\n${inside('Files a.txt')}`,
  ].map((config) => ({ config })),
].map((site) => ({ ...site, files }))

const TARGETS =
  `/s /s/ /s/a /s/a.txt /s/a.txt/ /s/a.txt/x /s//a.txt //s/a.txt /%73/%61.txt /s%2Fa.txt
  /s%5Ca.txt /s/a.txt%00 /s/a.txt; /s/t/a.txt /s/%74/a.txt /s/index.html /go/ /go/a.txt /go/%2561.txt
  /go/t/a.txt /end/a.txt /none`.split(/\s+/)
const requests = TARGETS.flatMap((target) => [
  ...['GET', 'HEAD', 'POST'].map((method) => ({ method, target })),
  { target, headers: { authorization: `Basic ${btoa('ann:secret')}` } },
])

test('nothing that Apache refuses is served', async () => {
  const passwords = execFileSync('htpasswd', ['-nbs', 'ann', 'secret'], { encoding: 'utf8' })
  const apache = await startApache(SITES, { hasProxy: true, passwords })
  const leaks = []
  try {
    for (const [number, site] of SITES.entries()) {
      for (const { sent, ours, theirs } of await apache.compare(number, requests)) {
        const isServed = ours.status < 300 || (ours.body !== undefined && ours.body !== theirs.body)
        if (theirs.status < 400 || !isServed) continue
        const guard = site.config ?? site.htaccess['/s/']
        leaks.push(`${JSON.stringify(guard)}: ${sent.method ?? 'GET'} ${sent.target}`)
      }
    }
  } finally {
    await apache.stop()
  }
  expect(leaks).toEqual([])
}, 60_000)

// What is refused at start-up, and what `explain` and `check` say.
import { apacheConfig, htaccess } from 'preroute/apache'
import { check, explain } from 'preroute/inspect'
import { expect, test } from 'vitest'
import { findReferences } from '../../../../src/formats/apache/config/references.ts'
import { apacheApp, ask } from '../../../support/apache-apps.js'

const ON = 'RewriteEngine On\n'
const files = ['/index.html', '/a.html', '/d/a.html', '/app.php']

test.each([
  ['RewriteRule ^a$ /b [R, L]', 'with no space'],
  ['RewriteRule ^a$ /b [X]', '"X" is no flag'],
  ['RewriteRule ^(a$ /b', 'invalid pattern'],
  ['Redirect 301 /a /b # why', 'no comments after a directive'],
  ['Redirect 301 /a b', 'the target is relative'],
  ['Redirect\u00a0/a\u00a0/b', 'no-break space'],
  ['Substitute s/a/b/', 'body is never changed'],
  ['ProxyPass /a http://b.test', 'does not allow it in .htaccess'],
  ['AuthUserFile /etc/users', 'includes["/etc/users"]'],
  ['<Files a>', 'add </Files>'],
  ['<If "a b">\n</If>', 'the expression is wrong'],
])('%s is refused with its file, line and cause', (text, cause) => {
  const load = () => htaccess({ '/': '', '/blog/': `# A comment\n${text}` })
  expect(load).toThrow(/blog\/\.htaccess.* 2\b|\b2\b.*blog\/\.htaccess/)
  expect(load).toThrow(cause)
})

test('arguments of the wrong kind are refused', () => {
  expect(() => htaccess(Promise.resolve(''))).toThrow("the file's contents")
  expect(() => htaccess({ blog: '' })).toThrow('like "/blog/"')
  expect(() => apacheConfig('Include other.conf')).toThrow('includes["other.conf"]')
  expect(() => apacheConfig('Include a', { includes: { a: 'Include a' } })).toThrow(
    'include each other',
  )
})

test.each([
  ['Require ldap-group staff', true],
  ['Deny from evil.test', true],
  ['Requier all denied', true],
  ['AuthType Digest', true],
  ['<Unknown>\nRequire all denied\n</Unknown>', true],
  ['<If "nonsense">\nDeny from all\n</If>', true],
  ['<FilesMatch "(">\nDeny from all\n</FilesMatch>', true],
  ['<IfModule mod_auth_openidc.c>\nAuthType openid-connect\n</IfModule>', true],
  [`${ON}RewriteCond %{SSL:X} a\nRewriteRule ^ - [F]`, true],
  ['SetEnvIf User-Agent ( bad\nDeny from env=bad', true],
  [`${ON}RewriteCond %{SSL:X} a\nRewriteRule ^ /b [R]`, false],
  ['Substitute s/a/b/', false],
])('with onInvalid, %j closes its folder: %s', async (text, closes) => {
  const reports = []
  const app = apacheApp(
    { files, htaccess: { '/d/': text } },
    { onInvalid: (report) => reports.push(report) },
  )
  expect(reports.some(({ deniesAccess }) => deniesAccess)).toBe(closes)
  expect(await ask(app, '/d/a.html')).toBe(closes ? '403 Forbidden' : '200 /d/a.html')
  expect(await ask(app, '/a.html')).toBe('200 /a.html')
})

test('explain shows each pass, with files, lines and the condition that failed', async () => {
  const root = `${ON}RewriteCond %{HTTPS} on\nRewriteRule ^x$ /y [R]\nRewriteRule ^x$ /d/a.html [L]`
  const app = apacheApp({ files, htaccess: { '/': root, '/d/': '' } })
  const { steps } = await explain(app, 'http://a.test/x')
  expect(steps[0].passes).toEqual([
    {
      url: '/x',
      events: [
        '.htaccess line 3: RewriteRule ^x$ /y [R] matches, but line 2 fails for "off": RewriteCond %{HTTPS} on',
        '.htaccess line 4: RewriteRule ^x$ /d/a.html [L]',
      ],
    },
    { url: '/d/a.html', events: ['/d/a.html is a file'] },
  ])
})

test.each([
  [`${ON}RewriteRule ^/x$ /a.html [R,L]`, ['unmatchable-source']],
  [`${ON}RewriteRule ^x\\?id=1$ /a.html [R,L]`, ['unmatchable-source']],
  ['Redirect /x?id=1 /a.html', ['unmatchable-source']],
  ['RewriteRule ^x$ /a.html', ['hidden-rule']],
  ['Redirect /x /a.html\nRedirect /x/y /index.html', ['hidden-rule']],
  ['Redirect /x /x/y', ['redirect-loop']],
  ['RedirectMatch ^/x$ /y\nRedirectMatch ^/y$ /a.html', ['redirect-chain']],
  [`${ON}RewriteRule ^(x.*)$ $1x [L]`, ['rewrite-loop']],
  [
    `${ON}RewriteCond %{REQUEST_FILENAME}.html -f\nRewriteRule ^(.+)$ $1.html [L]`,
    ['rewrite-loop'],
  ],
  [`${ON}RewriteCond %{DOCUMENT_ROOT}/$1.html -f\nRewriteRule ^(.+)$ $1.html [L]`, []],
  [`${ON}RewriteRule ^x$ app.php [L]`, ['missing-upstream']],
  [`${ON}RewriteRule ^x$ http://api/ [P]`, ['missing-upstream']],
  [`${ON}RewriteCond %{REQUEST_FILENAME} !-f\nRewriteRule . /index.html [L]`, []],
  ['Redirect 301 /x /a.html', []],
  ['Require ip 10.0.0.1\nRedirectMatch ^/x$ /a.html', []],
])('check on %j finds %j', (text, kinds) => {
  const findings = check(apacheApp({ files, htaccess: { '/': text } }))
  expect(findings.map(({ kind }) => kind).sort()).toEqual(kinds)
})

test('findReferences lists what a config names', () => {
  const text =
    '<VirtualHost *>\nServerName A.test:80\nDocumentRoot "/srv"\nInclude a/*\nAuthUserFile u\nRewriteMap m txt:m\n</VirtualHost>'
  expect(findReferences(text)).toEqual({
    includes: ['a/*'],
    passwordFiles: ['u'],
    mapFiles: ['m'],
    documentRoots: ['/srv'],
    hosts: ['a.test'],
  })
})

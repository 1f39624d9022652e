// Random Apache configs and requests. They draw on a few names, so that the rules often meet.
import * as fc from 'fast-check'

const one = (...values) => fc.constantFrom(...values)
const words = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((all) => all.filter(Boolean).join(' '))
const lines = (line, minLength, maxLength) =>
  fc.array(line, { minLength, maxLength }).map((all) => all.join('\n'))
const inside = (tag, argument, body) =>
  fc
    .tuple(argument, body)
    .map(([text, inner]) => `<${tag}${text && ` ${text}`}>\n${inner}\n</${tag}>`)

export const FILES =
  '/index.html /a.html /b.txt /e.html /d/index.html /d/a.html /d/s/b.txt /n/a.html'.split(' ')

const pattern = (slash) =>
  one(
    '^a$',
    '^A$',
    '^b/?$',
    '^(.*)$',
    '^x/(.*)$',
    '^(a|b)(.*)',
    '^d/(.+)',
    '^$',
    '^(\\w+)\\.html$',
    '^([^.]+)$',
    '^d$',
    '^x/(\\w+)',
  )
    .map((text) => text.replace('^', `^${slash}`))
    .chain((text) => one(text, text, text, text, text, '\\.txt$', '!\\.', '.', '^/?a$'))
const target = one(
  '-',
  '/a.html',
  'a.html',
  '/b',
  'b',
  '/d/',
  '/d',
  '/x/$1',
  'd/a.html',
  '/a.html?k=$1',
  '/b.txt?',
  '/a.html?v=%1',
  '/d/a$1.html',
  'http://other.test/$1',
  '/t#f',
  '/e.html?e=%{ENV:V}',
  '/n/%{HTTP:X-In}',
)
const flags = fc
  .uniqueArray(
    one(
      'L',
      'L',
      'L',
      'R',
      'R=301',
      'END',
      'NC',
      'QSA',
      'QSD',
      'NE',
      'B',
      'C',
      'S=1',
      'DPI',
      'PT',
      'NS',
      'E=V:1',
      'E=W:$1',
      'E=!V',
      'CO=c:1:.a.test',
    ),
    { maxLength: 3 },
  )
  .map((all) => (all.length > 0 ? `[${all}]` : ''))
const condition = words(
  'RewriteCond',
  one(
    '%{REQUEST_FILENAME} !-f',
    '%{REQUEST_FILENAME} !-d',
    '%{REQUEST_FILENAME} -f',
    '%{REQUEST_FILENAME}.html -f',
    '%{DOCUMENT_ROOT}/$1 -d',
    '%{QUERY_STRING} ^q=(\\w*)',
    '%{QUERY_STRING} =""',
    '%{REQUEST_URI} !^/d',
    '%{REQUEST_URI} (\\w+)$',
    '%{HTTP:X-In} =a',
    '%{HTTP:X-In} >A',
    '%{ENV:REDIRECT_STATUS} ^$',
    '%{ENV:V} 1',
    '%{ENV:REDIRECT_V} -eq1',
    '%{REQUEST_METHOD} POST',
    '%{THE_REQUEST} \\.html',
    `expr "%{REQUEST_URI} -strmatch '/d*'"`,
  ),
  one('', '', '', '[OR]', '[NC]'),
)
const rule = (slash) =>
  fc
    .tuple(
      lines(condition, 0, 2),
      fc.oneof(
        { weight: 8, arbitrary: words('RewriteRule', pattern(slash), target, flags) },
        words(
          'RewriteRule',
          pattern(slash),
          one('- [F]', '- [G]', '- [R=404]', 'http://@UP@/p/$1 [P]'),
        ),
      ),
    )
    .map((parts) => parts.join('\n'))

const expression = one(
  `%{QUERY_STRING} =~ /q=/`,
  `-n %{HTTP:X-In} && %{REQUEST_METHOD} != 'POST'`,
  `%{REQUEST_URI} in {'/a', '/a.html'} || !(-R '127.0.0.0/8')`,
  `tolower(req('X-In')) . 'x' == 'ax'`,
  `-f %{REQUEST_FILENAME}`,
  `reqenv('V') -eq 1`,
).map((text) => `"${text}"`)
const header = words(
  'Header',
  one('', '', 'always'),
  one(
    'set X-A 1',
    'append X-A 2',
    'merge X-A 1',
    'unset X-A',
    'setifempty X-B 3',
    'set X-B %{V}e',
    'edit X-A ^(.) <$1>',
    'add X-B %{REDIRECT_V}e',
  ),
  one('', '', '', 'env=V', 'env=!V', '"expr=%{REQUEST_STATUS} == 200"'),
)
const requirement = words(
  'Require',
  one(
    'all granted',
    'all granted',
    'all denied',
    'ip 127.0',
    'ip 10.0.0.0/8',
    'method GET',
    'env V',
    'local',
    'valid-user',
    'user bob',
  ),
)
const access = fc.oneof(
  requirement,
  one(
    'Order allow,deny',
    'Order deny,allow',
    'Allow from all',
    'Deny from all',
    'Allow from 127.0.0.1',
    'Deny from env=V',
    'Satisfy any',
  ),
  inside(
    'RequireAll',
    one(''),
    fc
      .tuple(
        lines(requirement, 1, 2),
        one(
          '',
          'Require not env V',
          'Require not ip 127.0.0.1',
          '<RequireNone>\nRequire method POST\n</RequireNone>',
        ),
      )
      .map((parts) => parts.join('\n')),
  ),
  inside('Limit', one('POST', 'GET'), fc.oneof(requirement, one('Deny from all'))),
  inside('LimitExcept', one('GET'), requirement),
)
const redirect = one(
  'Redirect /a /b',
  'Redirect 301 /d/s http://other.test/s',
  'Redirect /x/ /d/?r=1',
  'Redirect gone /b',
  'RedirectMatch ^/(\\w)\\.txt$ /$1.html',
  'RedirectMatch 301 ^/x/(.*) /y/$1#f',
  'RedirectMatch 404 /n/',
)
const setting = one(
  'ErrorDocument 404 /e.html',
  'ErrorDocument 403 /e.html',
  'ErrorDocument 404 /none',
  'ErrorDocument 401 /d/a.html',
  'ErrorDocument 403 "text of 403"',
  'ErrorDocument 410 http://other.test/',
  'DirectoryIndex a.html',
  'DirectoryIndex none.html /e.html',
  'DirectorySlash Off',
  'FallbackResource /e.html',
  'AcceptPathInfo On',
  'SetEnvIf X-In ^a V=1',
  'SetEnvIf Request_URI \\.(txt)$ V=$1',
  'SetEnv V 2',
  'ExpiresActive On\nExpiresByType text/html A60',
  'ExpiresDefault "access plus 1 day"',
)
const contained = lines(fc.oneof(header, header, access), 1, 2)
const common = [
  header,
  redirect,
  setting,
  setting,
  inside('Files', one('a.html', '*.txt'), contained),
  inside('FilesMatch', one('^(index|e)\\.'), contained),
  fc
    .tuple(
      inside('If', expression, contained),
      fc.option(inside('Else', one(''), header), { nil: '' }),
    )
    .map((parts) => parts.join('\n')),
]

const folderFile = (base) =>
  fc
    .tuple(
      one(
        'RewriteEngine On',
        'RewriteEngine On',
        `RewriteEngine On\nRewriteBase ${base}`,
        '',
        'RewriteOptions InheritBefore',
      ),
      lines(fc.oneof({ weight: 8, arbitrary: rule('') }, access, ...common), 0, 6).map((text) =>
        closed(text),
      ),
    )
    .map((parts) => parts.join('\n'))

const serverLine = fc.oneof(
  { weight: 5, arbitrary: rule('/') },
  ...common,
  one(
    'Alias /x @ROOT@/d',
    'AliasMatch ^/(a|b)$ @ROOT@/$1.html',
    'ProxyPass /x/a !',
    'ProxyPass /x/ http://@UP@/v/',
    'ProxyPassMatch ^/d/(.*)\\.txt$ http://@UP@/$1',
  ),
  inside('Location', one('/d', '/x/', '/*.html'), contained),
  inside('Directory', one('@ROOT@/d', '@ROOT@/*/s'), fc.oneof(contained, folderFile('/d/'))),
)

/** `C` and `S` do not reach into inherited rules here, so a list that has them gets one more rule. */
const closed = (text) => (/[[,](?:C|S=1)[,\]]/.test(text) ? `${text}\nRewriteRule ^never$ -` : text)

const LOGIN = 'AuthType Basic\nAuthName R\nAuthUserFile @USERS@\n'

export const sites = fc
  .record(
    {
      root: folderFile('/'),
      child: folderFile('/d/'),
      config: lines(serverLine, 1, 6).map(
        (text) => `RewriteEngine On\n<Location />\n${LOGIN}</Location>\n${text}`,
      ),
    },
    { requiredKeys: ['root'] },
  )
  .map(({ root, child, config }) => ({
    files: FILES,
    config,
    htaccess: { '/': LOGIN + root, ...(child !== undefined && { '/d/': child }) },
  }))

export const requests = fc.record({
  method: one('GET', 'GET', 'GET', 'POST'),
  target: fc
    .tuple(
      one(
        ...FILES,
        '/',
        '/a',
        '/A',
        '/b',
        '/b/',
        '/d',
        '/d/',
        '/d/a',
        '/d/b',
        '/d/s',
        '/d/s/',
        '/n/',
        '/x/a',
        '/x/1/2',
        '/x/a%20b',
        '/x/%C3%A9',
        '/x/a%3Fb',
        '/x/a%2541',
        '/a.html/p',
        '//d//a.html',
        '/d%2Fa.html',
        '/d/x/a.html',
      ),
      one('', '', '?q=1', '?a=%20&b'),
    )
    .map((parts) => parts.join('')),
  headers: one({}, {}, { 'x-in': 'a' }, { authorization: `Basic ${btoa('ann:secret')}` }),
})

// Random nginx servers and requests, over a small set of paths so that they often meet.
import * as fc from 'fast-check'

export const FILES = [
  '/index.html',
  '/a.html',
  '/a/index.html',
  '/a/b.txt',
  '/a/b/c.css',
  '/b/a.html',
  '/b/x y.txt',
  '/e.html',
]

const one = fc.constantFrom
const some = (arbitrary, maxLength) =>
  fc.array(arbitrary, { maxLength }).map((lines) => lines.join('\n'))
const weighted = (...pairs) =>
  fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })))
const maybe = (arbitrary, odds = 3) => weighted([odds, one('')], [1, arbitrary])

/** A tag for template literals whose holes are arbitraries. */
const text = (strings, ...holes) =>
  fc.tuple(...holes).map((values) => String.raw({ raw: strings }, ...values))

const PATTERNS = [
  '^/a',
  '^/a/(.*)$',
  '^/(a|b)/(.+)',
  '\\.html$',
  '^/b/?$',
  '^/a\\.html$',
  '^/(?<n>[a-z])/',
  '(\\w+)\\.(txt|css)$',
  '^/c$',
  '^(.*)/$',
]
const pattern = one(...PATTERNS)
const path = one(
  '/a',
  '/a/',
  '/b/',
  '/c',
  '/a.html',
  '/e.html',
  '/a/b.txt',
  '/none',
  '/b/$1',
  '/a/$2',
  '/a/$n',
  '/a$uri',
)
const query = one('', '', '', '?', '?k=1', '?k=$1', '?$args')
const value = one(
  '1',
  '$uri',
  '$args',
  '$1',
  '$v',
  '$m',
  '$n',
  '$arg_q',
  '$request_uri',
  '$is_args$2',
  '$http_x_in',
  '$request_method',
)

const rewrite = text`rewrite ${pattern} ${path}${query} ${one('', 'last', 'last', 'break', 'redirect', 'permanent')};`
const returns = fc.oneof(
  text`return 200 "${value} ${value}";`,
  text`return ${one(301, 302, 307)} ${path}${one('', '$is_args$args')};`,
  text`return ${one('403', '404', '410', '204', '404 gone', 'https://other.test$request_uri')};`,
)
const set = text`set ${one('$v', '$v', '$v', '$args')} ${one('1', '0', 'k=$arg_q', '$v$v', '$request_method')};`
const instruction = weighted([5, rewrite], [2, returns], [2, set], [1, one('break;')])
const condition = fc.oneof(
  one('$arg_q', '$v', '$m', '$http_x_in = 1', '$request_method != GET', '$args ~ q=(.)'),
  text`$uri ${one('~', '~*', '!~')} ${pattern.map((source) => `"${source}"`)}`,
  text`${one('-f', '!-f', '-d', '!-e')} ${one('$request_filename', '$document_root$uri.html')}`,
)
const header = text`add_header ${one('X-A', 'X-B')} ${value} ${one('', '', 'always')};`
const errorPage = text`error_page ${one('404', '403 405', '404 410 500', '301')} ${one('', '', '=', '=200', '=301')} ${one('/e.html', '/none', '/a/', '@named', '/c?e=1', 'https://other.test/e')};`
const access = some(
  one('allow 127.0.0.1;', 'allow 10.0.0.0/8;', 'deny all;', 'deny 127.0.0.0/8;'),
  2,
)
const auth = one(
  'auth_basic on; auth_basic_user_file USERS;',
  'auth_basic off;',
  'auth_request /login;',
  'auth_request /login; auth_basic on; auth_basic_user_file USERS;',
)
const tryFiles = text`try_files ${one('$uri', '$uri $uri/', '$uri.html $uri/', '/a.html', '$uri/index.html $uri')} ${one('=404', '/index.html', '@named', '/c?p=$request_uri', '/a/')};`

const settings = fc
  .tuple(
    maybe(some(header, 2), 1),
    maybe(errorPage, 2),
    maybe(access, 6),
    maybe(auth, 6),
    maybe(one('satisfy any;'), 6),
    maybe(text`expires ${one('1h', '-1', 'off', 'max')};`, 5),
    maybe(text`index ${one('a.html', 'none b.txt index.html', 'none /e.html')};`, 5),
    maybe(
      one(
        'absolute_redirect off;',
        'recursive_error_pages on;',
        'proxy_intercept_errors on;',
        'charset utf-8;',
      ),
    ),
    maybe(
      text`sub_filter ${one('A', 'html', '/')} ${one('x', '""')}; sub_filter_once ${one('on', 'off')};`,
      10,
    ),
    maybe(text`proxy_set_header X-In ${one('""', '$v', '$args')};`, 5),
  )
  .map((lines) => lines.filter(Boolean).join('\n'))

const script = (inIf) =>
  some(weighted([3, instruction], [2, text`if (${condition}) { ${some(inIf, 2)} }`]), 2)

const PROXY = one('proxy_pass http://UPSTREAM;', 'proxy_pass http://UPSTREAM/v$request_uri;')
const limitExcept = text`limit_except ${one('GET', 'POST')} { ${access} }`

/** Only a prefix that ends in a slash gets an alias, because paths may not climb out of one here. */
function body(kind) {
  const handlers = [one(''), tryFiles, PROXY, one('root ROOT/a;')]
  if (kind !== 'other') handlers.push(text`proxy_pass http://UPSTREAM${one('/', '/v/', '/v')};`)
  if (kind === 'folder') handlers.push(text`alias ROOT/${one('a', 'b')}/; ${maybe(tryFiles, 1)}`)
  return text`${maybe(script(fc.oneof(instruction, header)), 1)}\n${settings}\n${fc.oneof(...handlers)}\n${maybe(limitExcept, 10)}`
}

const regexLocation = text`location ${one('~', '~*')} ${pattern} {\n${body('other')}\n}`
const nested = fc.oneof(
  regexLocation,
  text`location ${one('', '^~', '=')} /a/b {\n${body('prefix')}\n}`,
)

const locations = fc
  .shuffledSubarray(
    ['/', '/a', '/a/', '/b/', '= /', '= /a', '= /c', '= /e.html', '= /b/', '~', '~'],
    { maxLength: 6 },
  )
  .chain((names) =>
    fc.tuple(
      ...names.map((name) => {
        if (name === '~') return regexLocation
        const isExact = name.startsWith('=')
        const inner = /^\/(?:a\/?)?$/.test(name) ? maybe(nested, 2) : one('')
        const own = body(!isExact && name.endsWith('/') ? 'folder' : 'prefix')
        return (
          fc
            .tuple(isExact ? one('') : one('', '', '^~'), own, inner, maybe(one('internal;'), 12))
            // A nested location would inherit the alias, which then means something else.
            .map(
              ([modifier, lines, child, internal]) =>
                `location ${modifier} ${name} {\n${internal}${lines}\n${lines.includes('alias') ? '' : child}\n}`,
            )
        )
      }),
    ),
  )
  .map((blocks) => blocks.join('\n'))

const mapEntries = fc
  .shuffledSubarray([
    'default d;',
    '/a 1;',
    '/A.html $args;',
    '/c 0;',
    '~^/b/ b;',
    '~*\\.TXT$ $arg_q;',
  ])
  .map((entries) => entries.join(' '))

/** `$m`, NAME, PORT, ROOT, USERS and UPSTREAM are for the test to replace. */
export const servers = text`map $uri $m { ${mapEntries} }
server {
listen PORT; server_name NAME; root ROOT;
if ($uri = /login) { break; }
if ($arg_never) { set $v 1; rewrite ^/(?<n>never) /; }
${maybe(script(instruction), 2)}
${settings}
${maybe(tryFiles, 6)}
${locations}
location = /login { error_page 599 /none; if ($http_x_in = 1) { return 204; } if ($http_x_in) { return 401; } return 403; }
location @named {\n${fc.oneof(returns, rewrite, PROXY)}\n}
}`

export const requests = fc.record({
  method: weighted([8, one('GET')], [1, one('HEAD')], [1, one('POST')], [1, one('DELETE')]),
  target: text`${one(...FILES.filter((file) => !file.includes(' ')), '/', '/a', '/a/', '/b', '/b/', '/c', '/a/b', '/a/b/', '/A.HTML', '/e', '/a/missing', '//a//b.txt', '/a%2Fb.txt', '/b/x%20y.txt', '/a/p+q', '/a/%C3%A9', '/b/a.html/', '/a/moved')}${one('', '', '?q=1', '?q=0&r=a%20b')}`,
  headers: fc.record(
    { 'x-in': one('1', '2'), authorization: one('Basic dTpw', 'Basic dTp4') },
    { requiredKeys: [] },
  ),
})

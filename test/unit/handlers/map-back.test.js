import { Router } from 'preroute'
import { proxy } from 'preroute/proxy'
import { rewrite } from 'preroute/rewrite'
import { rewriteUri } from 'preroute/rewrite-uri'
import { afterEach, expect, test, vi } from 'vitest'

const UP = 'http://127.0.0.1:1'

afterEach(() => vi.restoreAllMocks())

/** Returns the value that the client receives for a header of the upstream. */
async function mapped(app, path, name, value) {
  const answer = async () => new Response(null, { status: 302, headers: [[name, value]] })
  vi.spyOn(globalThis, 'fetch').mockImplementation(answer)
  return (await app.request(`https://www.site.test${path}`)).headers.get(name)
}

const moving = (prefix, base) =>
  new Router().all(
    '/*?',
    rewriteUri({ strip_path_prefix: prefix }),
    proxy(UP + base, { mapBack: true }),
  )

test.each([
  [`${UP}/v2/login?a=%20#b`, '/api/login?a=%20#b'],
  [`${UP}/v2`, '/api'],
  [`${UP}/v2/`, '/api/'],
  ['/v2/login', '/api/login'],
  ['../login', '/api/login'],
  ['?page=2', '/api/a/b?page=2'],
  ['https://www.site.test/v2/login', '/api/login'],
  [`${UP}/v20`, `${UP}/v20`],
  ['/elsewhere', '/elsewhere'],
  ['https://other.test/v2/login', 'https://other.test/v2/login'],
  ['mailto:a@b.test', 'mailto:a@b.test'],
  ['http://[', 'http://['],
])('the address %s becomes %s', async (upstreamValue, expected) => {
  for (const name of ['location', 'content-location']) {
    expect(await mapped(moving('/api', '/v2'), '/api/a/b', name, upstreamValue)).toBe(expected)
  }
})

test.each([
  ['/api', '/v2', '/api', '/v2/x', '/api/x'],
  ['/api', '/v2', '/api/', '/v2/x', '/api/x'],
  ['/api', '/v2', '/api/api/v2', '/v2/x', '/api/x'],
  ['/api/v2', '/v2', '/api/v2/a', '/v2/x', '/api/v2/x'],
  ['/api', '', '/api/a', `${UP}/x`, '/api/x'],
  ['/none', '/v2', '/a', '/v2/x', '/x'],
  ['/none', '/v2', '/a', '/v2', '/'],
  ['/none', '/v2', '/a', '/v2//other.example', '/other.example'],
])(
  'with %s stripped and the base "%s", at %s, %s becomes %s',
  async (prefix, base, path, upstreamValue, expected) => {
    expect(await mapped(moving(prefix, base), path, 'location', upstreamValue)).toBe(expected)
  },
)

test.each([
  ['a=1; Domain=up.internal; Path=/v2; Secure', 'a=1; Path=/api; Secure'],
  ['a=1; domain=.Site.test; path=/v2/cart', 'a=1; domain=.Site.test; path=/api/cart'],
  ['a=1; Domain=ite.test', 'a=1'],
  ['a=1; Path=/', 'a=1; Path=/'],
  ['a=1; Path=/other', 'a=1; Path=/other'],
  ['Path=/v2; Max-Age=1', 'Path=/v2; Max-Age=1'],
])('the cookie %s becomes %s', async (upstreamValue, expected) => {
  expect(await mapped(moving('/api', '/v2'), '/api/a', 'set-cookie', upstreamValue)).toBe(expected)
})

test("a cookie for the upstream's root gets the public prefix, unless it is a __Host- cookie", async () => {
  const cookie = (upstreamValue) =>
    mapped(moving('/api', ''), '/api/a', 'set-cookie', upstreamValue)
  expect(await cookie('a=1; Path=/')).toBe('a=1; Path=/api')
  expect(await cookie('__Host-a=1; Path=/; Secure')).toBe('__Host-a=1; Path=/; Secure')
})

test("the public prefix includes a mount's prefix, which cannot inject a cookie attribute", async () => {
  const app = new Router().mount('/t/:tenant', moving('/none', '/v2'))
  expect(await mapped(app, '/t/x/a', 'location', '/v2/b')).toBe('/t/x/b')
  expect(await mapped(app, '/t/x;Domain=test/a', 'set-cookie', 'a=1; Path=/v2')).toBe(
    'a=1; Path=/t/x%3BDomain=test',
  )
})

test.each([
  [`5; url=${UP}/v2/done?a`, '5; url=/api/done?a'],
  ["0;URL='/v2/done'", '0;URL=/api/done'],
  ['0, /v2/done', '0, /api/done'],
  ['5', '5'],
  ['5; url=', '5; url='],
  ['5; url="https://other.test/v2"', '5; url="https://other.test/v2"'],
])('Refresh: %s becomes %s', async (upstreamValue, expected) => {
  expect(await mapped(moving('/api', '/v2'), '/api/a', 'refresh', upstreamValue)).toBe(expected)
})

const withOldUrls = (base = '') =>
  new Router()
    .pre(
      rewrite({
        rules: [
          { pattern: '^/cgi-bin/signin\\.pl$', replacement: '/my/login' },
          { pattern: '^/patron(.*)$', replacement: '/my$1' },
          { pattern: '^/shop/(.*)$', replacement: '/my/store/$1' },
          { pattern: '^/old\\.php$', replacement: '/app/login' },
        ],
      }),
    )
    .all('/my/*?', rewriteUri({ strip_path_prefix: '/my' }), proxy(UP + base, { mapBack: true }))
    .all('/app/*?', proxy(UP + base, { mapBack: true }))

test.each([
  ['/cgi-bin/signin.pl', '/loans', '/my/loans', '/', '/my'],
  ['/cgi-bin/signin.pl', '/login/code', '/my/login/code', '/login', '/my/login'],
  ['/patron/login', '/loans', '/patron/loans', '/', '/patron'],
  ['/patron', '/loans', '/patron/loans', '/', '/patron'],
  ['/shop/', '/store/cart', '/shop/cart', '/store', '/shop'],
  ['/shop/a', '/loans', '/my/loans', '/', '/'],
  ['/old.php', '/app/home', '/app/home', '/', '/'],
])(
  'after a step has rewritten %s, %s becomes %s and Path=%s becomes %s',
  async (path, location, publicLocation, scope, publicScope) => {
    expect(await mapped(withOldUrls(), path, 'location', UP + location)).toBe(publicLocation)
    expect(await mapped(withOldUrls(), path, 'set-cookie', `a=1; Path=${scope}`)).toBe(
      `a=1; Path=${publicScope}`,
    )
  },
)

test("an old URL gets the route's prefixes under a mount and with a base path", async () => {
  const app = new Router().mount('/t', withOldUrls('/v2'))
  const path = '/t/cgi-bin/signin.pl'
  expect(await mapped(app, path, 'location', `${UP}/v2/loans`)).toBe('/t/my/loans')
  expect(await mapped(app, path, 'set-cookie', 'a=1; Path=/v2')).toBe('a=1; Path=/t/my')
})

test('without a base path, a link to the public host is taken to be deliberate', async () => {
  const link = 'https://www.site.test/login'
  expect(await mapped(moving('/api', ''), '/api/a', 'location', link)).toBe(link)
})

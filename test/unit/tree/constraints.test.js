import { href, Router } from 'preroute'
import { describe, expect, test } from 'vitest'
import { jsonOf, ok, textOf } from '../../support/apps.js'

function routerOf(patterns, options) {
  const app = new Router(options)
  for (const pattern of patterns) app.get(pattern, ok)
  return app
}

describe('the lookup', () => {
  const app = routerOf([
    '/u/me',
    '/u/:id{[0-9]+}',
    '/u/:name',
    '/f/:name.gz',
    '/f/:name.tar.gz',
    '/f/:id{\\d{2,3}}.gz',
    '/f/*rest',
    '/d/:day{\\d{4}-\\d\\d}/:page{a|b}?',
    '/w/:word{\\p{L}+}',
    '/s/:part{[^/]+}',
    '/q/:mark{a?#}',
    '/a/:id{^\\d+$}.json',
  ])

  test.each([
    ['/u/me', '/u/me', {}],
    ['/u/17', '/u/:id{[0-9]+}', { id: '17' }],
    ['/u/17a', '/u/:name', { name: '17a' }],
    ['/u/1%0A', '/u/:name', { name: '1\n' }],
    ['/f/a.b.gz', '/f/:name.gz', { name: 'a.b' }],
    ['/f/a.tar.gz', '/f/:name.tar.gz', { name: 'a' }],
    ['/f/12.gz', '/f/:id{\\d{2,3}}.gz', { id: '12' }],
    ['/f/.gz', '/f/*rest', { rest: '.gz' }],
    ['/f/axgz', '/f/*rest', { rest: 'axgz' }],
    ['/d/2026-12', '/d/:day{\\d{4}-\\d\\d}/:page{a|b}?', { day: '2026-12' }],
    ['/d/2026-12/b', '/d/:day{\\d{4}-\\d\\d}/:page{a|b}?', { day: '2026-12', page: 'b' }],
    ['/w/caf%C3%A9', '/w/:word{\\p{L}+}', { word: 'café' }],
    ['/a/12.json', '/a/:id{^\\d+$}.json', { id: '12' }],
    ['/q/%23', '/q/:mark{a?#}', { mark: '#' }],
  ])('%s is %s', (path, route, params) => {
    expect(app.lookup('GET', path)).toEqual({ status: 200, route, params })
  })

  test.each(['/d/2026-12/ab', '/d/2026', '/w/a1', '/w/%FF', '/s/a%2Fb'])('%s is 404', (path) => {
    expect(app.lookup('GET', path).status).toBe(404)
  })

  test('405 and redirects count only the routes whose constraints are met', () => {
    const users = new Router().post('/:id{\\d+}', ok).put('/:id{[a-z]+}', ok)
    expect(users.lookup('GET', '/1')).toEqual({ status: 405, allowed: ['POST'] })
    expect(users.lookup('POST', '/1/')).toEqual({ status: 301, location: '/1' })
    expect(users.lookup('GET', '/-').status).toBe(404)
  })

  test('caseInsensitive applies to constraints and suffixes, and params keep their case', () => {
    const patterns = ['/:code{[a-z]+}.json', '/:digits{\\d+}', '/:other{\\D{9}}']
    const folding = routerOf(patterns, { caseInsensitive: true })
    expect(folding.lookup('GET', '/De.JSON').params).toEqual({ code: 'De' })
    expect(routerOf(patterns).lookup('GET', '/De.json').status).toBe(404)
  })

  test('a prefix may have constraints, for a group and for a mount', async () => {
    const inner = new Router().get('/x', (c) => new Response(c.base))
    const outer = new Router().mount('/:v{v[^/]}', inner)
    outer.group('/:id{\\d+}').get('/y', (c) => Response.json(c.params))
    expect(await textOf(outer.request('/v2/x'))).toBe('/v2')
    expect(await jsonOf(outer.request('/7/y'))).toEqual({ id: '7' })
  })
})

test.each([
  [['/:path{.+}'], '"*path"'],
  [['/:path{.*}'], '"*path"'],
  [['/:path{a/b}'], '"*path"'],
  [['/:id{[0-9}'], 'fix the constraint'],
  [['/:id{}'], 'identifier'],
  [['/:id{\\d+}x'], 'identifier'],
  [['/*rest{a}'], 'identifier'],
  [['/:name.:type'], 'identifier'],
  [['/:path+'], '"/*path" for several segments'],
  [['/:a{\\d+}', '/:b{\\d+}'], 'already matches the same paths'],
])('%j throws', (patterns, message) => expect(() => routerOf(patterns)).toThrow(message))

test.each(['/:a', '/:a{\\d+}'])('a mount at %s and a catch-all there throw', (prefix) =>
  expect(() => new Router().mount(prefix, ok).all(`${prefix}/*rest`, ok)).toThrow(
    'already matches the same paths',
  ),
)

test('href adds the suffix, and throws for a value that fails its constraint', () => {
  expect(href('/f/:id{\\d+}/:name.json', { id: 7, name: 'a b' })).toBe('/f/7/a%20b.json')
  expect(href('/f/:name.json?')).toBe('/f')
  expect(() => href('/f/:id{\\d+}', { id: 'x' })).toThrow('constraint')
})

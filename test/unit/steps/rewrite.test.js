import * as fc from 'fast-check'
import { Router } from 'preroute'
import { rewrite } from 'preroute/rewrite'
import { RE2JS } from 're2js'
import { describe, expect, test } from 'vitest'
import { appOf, headerOf, rawRequest, through } from '../../support/apps.js'
import { forAll, glued } from '../../support/random.js'

const singleRule = (pattern, replacement, ruleOptions, options) =>
  rewrite({ rules: [{ pattern, replacement, ...ruleOptions }], ...options })

describe.each([
  ['the native engine', undefined],
  ['re2js', RE2JS],
])('with %s', (_, engine) => {
  test.each([
    ['^/v1/(.*)$', '/v2/$1', '/v1/a%2Fb?q', '/v2/a%2Fb?q'],
    ['/api', '/x', '/api/api-docs', '/x/x-docs'],
    ['(.*)', '/x$1', '/a', '/x/a'],
    ['b*', '-', '/abc', '/-/-a-c-'],
    ['^/(?P<id>\\d+)$', '/${id}x/$id/$0/$$/$', '/7', '/7x/7//7/$/$'],
    ['^/(a)|^/(b)', '/$1-$2', '/b', '/-b'],
    ['(?i)\\A/OLD\\z', '/new', '/Old', '/new'],
    ['^/[[:alpha:]][[:digit:]_]+$', '/hit', '/a1_', '/hit'],
    ['^/\\Qa.b\\E$', '/hit', '/aXb', '/aXb'],
    ['^/\\pL\\-[]x]$', '/hit', '/a-]', '/hit'],
    [/^\/old\/(?<rest>.+)$/gi, '/new/$rest', '/OLD/x', '/new/x'],
    ['^/café?/a b$', '/thé', '/caf/a%20b', '/th%C3%A9'],
    ['^/%e9t%7E$', '/hit', '/%E9t~', '/hit'],
    ['^/ab?c$', '/hit', '/ac', '/hit'],
    ['^/p/(.*)$', '/post?id=$1', '/p/a&b=c+d%20e?x=1', '/post?id=a%26b%3Dc%2Bd+e&x=1'],
    ['^/(.*)$', '/x/$1', '/$1', '/x/$1'],
  ])('%s → %s rewrites %s to %s', async (pattern, replacement, sent, uri) => {
    expect(await through(singleRule(pattern, replacement, {}, { engine }), sent)).toMatchObject({
      uri,
    })
  })
})

test('re2js gets through a pattern that would take the native engine years', async () => {
  const path = `/${'a'.repeat(200)}!`
  expect(await through(singleRule('^/(a+)+$', '/hit', {}, { engine: RE2JS }), path)).toMatchObject({
    path,
  })
})

test.each([
  ['/new/$1', '/go/a?q=1', 'http://site.test/new/a?q=1'],
  ['/new?from=$1#top', '/go/a?q=1', 'http://site.test/new?from=a&q=1#top'],
  ['$1', '/go/.other.example', 'http://site.test/.other.example'],
  ['/$1', '/go//other.example', 'http://site.test//other.example'],
  ['new', '/go/a', 'http://site.test/new'],
  ['?a', '/go/a', 'http://site.test/?a'],
  ['https://b.test/$1', '/go/a', 'https://b.test/a'],
  ['https://b.test$1', '/go/@other.example', 'https://b.test/@other.example'],
])('a redirect to %s sends %s to %s', async (replacement, sent, location) => {
  const step = singleRule('^/go/(.*)$', replacement, {}, { redirectCode: 308 })
  expect(await through(step, sent)).toEqual({ status: 308, location })
})

test('without a host, a redirect is relative and stays on the site', async () => {
  const app = appOf(singleRule('^/en(.*)$', '$1', { redirectCode: 302 }))
  expect(await headerOf(app.fetch(rawRequest('/en//other.example')), 'location')).toBe(
    '/other.example',
  )
})

test.each([0, 301])(
  'a capture cannot add ".." or split an escape (code %i)',
  async (redirectCode) => {
    const status = 400
    expect(
      await through(singleRule('^/f(.*)$', '/files/$1', { redirectCode }), '/f../admin'),
    ).toEqual({
      status,
    })
    expect(await through(singleRule('^/(.).*$', '/$1', { redirectCode }), '/%20')).toEqual({
      status,
    })
  },
)

test('a result past the URL limit gets 414', async () => {
  expect(await through(singleRule('a', 'a'.repeat(100)), `/${'a'.repeat(200)}`)).toEqual({
    status: 414,
  })
})

test.each([
  [{ methods: ['get'] }, 'HEAD', 'http://a.test/old', false],
  [{ methods: ['post'] }, 'POST', 'http://a.test/old', true],
  [{ host: 'A.test' }, 'GET', 'http://a.test:8080/old', true],
  [{ host: 'a.test:8080' }, 'GET', 'http://a.test/old', false],
  [{ host: 'a.test:443' }, 'GET', 'https://a.test/old', true],
  [{ host: 'bücher.test' }, 'GET', 'http://xn--bcher-kva.test/old', true],
  [{ host: 'a.test' }, 'GET', 'http://b.a.test/old', false],
])('%j for %s %s fires: %s', async (limits, method, url, fires) => {
  const app = appOf(singleRule('^/old$', '/new', { ...limits, redirectCode: 307 }))
  expect((await app.request(url, { method })).status).toBe(fires ? 307 : 200)
})

test('skip and skipPaths leave a request alone', async () => {
  const step = singleRule(
    '^/.*',
    '/new',
    {},
    { skip: (c) => c.query.has('raw'), skipPaths: ['/café', '/a%2Fb'] },
  )
  expect(await through(step, '/caf%c3%a9')).toMatchObject({ path: '/caf%C3%A9' })
  expect(await through(step, '/a?raw')).toMatchObject({ path: '/a' })
  expect(await through(step, '/a/b')).toMatchObject({ path: '/new' })
  const decoded = await appOf(step, { pathSource: 'decoded' }).request('/a/b')
  expect(await decoded.json()).toMatchObject({ path: '/a/b' })
})

test('the index picks the rule that a scan picks', () => {
  const patterns = fc
    .tuple(
      fc.constantFrom('^', '^', '^', ''),
      glued(['/', 'a', 'b', 'A', 'a?', 'b*', 'a{0}', '(a|b)', '\\b', '|/', '\\.', '[ab]', '$'], 5),
      fc.boolean(),
    )
    .map(([anchor, rest, ignoresCase]) => new RegExp(`${anchor}/${rest}`, ignoresCase ? 'i' : ''))
  const paths = glued(['/', 'a', 'b', 'A', 'a.'], 5).map((text) => `/${text}`)
  return forAll(
    [fc.array(patterns, { minLength: 1 }), paths],
    async (list, path) => {
      const rules = list.map((pattern, i) => ({ pattern, replacement: `/x?${i}` }))
      const first = list.findIndex((pattern) => pattern.test(path))
      const rewritten = await through(rewrite({ rules }), path)
      // Rules share no skeletons under re2js, so this also shows that sharing changes nothing.
      expect(rewritten).toEqual(await through(rewrite({ rules, engine: RE2JS }), path))
      expect(rewritten).toMatchObject({
        search: first < 0 ? '' : `?${first}`,
      })
    },
    600,
  )
})

test.each([
  [() => rewrite({ rules: [] }), 'at least one'],
  [() => rewrite({}), 'at least one'],
  [() => rewrite({ rules: [{ pattern: '^/a' }] }), 'replacement'],
  [() => singleRule('^/a', '/b', { code: 301 }), /"code".*redirectCode/],
  [() => singleRule('^/(a', '/b'), '"^/(a"'],
  [() => singleRule('^/a\\Z', '/b'), '\\Z is not supported'],
  [() => singleRule('^/a\\?b=1', '/b'), 'never the query'],
  [() => singleRule('^/a\\?b=1', '/b'), 'To match a query, use rewriteUri'],
  [() => singleRule('^/[éè]', '/b'), '(é|è)'],
  [() => singleRule('^old/', '/b'), '"^/"'],
  [() => singleRule('^/[a ]', '/b'), '%20'],
  [() => singleRule('^/(a)', '/\\1'), 'write a group as $1'],
  [() => singleRule('^/(?<id>a)', '/$<id>'), 'write a group as $1'],
  [() => singleRule('^/a', '/b', {}, { skipPaths: ['/api/*'] }), 'use skip'],
  [() => singleRule('^/(a)', '/$2'), 'no group "2"'],
  [() => singleRule('^/(a)', '/$1x'), 'write ${1}x'],
  [() => singleRule('^/(a)', 'https://b.test/'), 'redirectCode'],
  [() => singleRule('^/(a)', 'https://$1.b.test/', { redirectCode: 301 }), 'write the origin out'],
  [() => singleRule('^/(a)', 'https://$1', { redirectCode: 301 }), 'write the origin out'],
  [() => singleRule('^/a', '//b.test', { redirectCode: 301 }), 'https://'],
  [() => singleRule('^/a', '/100%'), '%25'],
  [() => singleRule('^/a', '/b', { host: 'https://a.test' }), '"https://a.test"'],
  [() => singleRule('^/a', '/b', {}, { skip: async () => false }), 'not async'],
  [() => singleRule('^/a', '/b', {}, { skipPaths: ['health'] }), '"health"'],
  [() => new Router().use(singleRule('^/a', '/b')), 'app.pre(rewrite('],
  [() => new Router().get('/', singleRule('^/a', '/b'), () => {}), 'app.pre(rewrite('],
])('%s throws', (build, message) => expect(build).toThrow(message))

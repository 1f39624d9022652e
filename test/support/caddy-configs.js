// Random routes in Caddy's JSON, and requests that are likely to meet them.
import * as fc from 'fast-check'

const one = fc.constantFrom
const some = (item, maxLength) => fc.array(item, { minLength: 1, maxLength })
const weighted = (...pairs) =>
  fc.oneof(...pairs.map(([weight, arbitrary]) => ({ weight, arbitrary })))
const request = (name) => `{http.request.${name}}`

const PATTERNS = [
  '/a',
  '/b',
  '/A/b',
  '/a/*',
  '/a*',
  '/b/*',
  '/*',
  '*.html',
  '*/b*',
  '/*/b',
  '/a/?',
  '/é',
  '/a%20b',
  '/a//b',
]
const PATHS = [
  '/',
  '/a',
  '/A',
  '/a/',
  '/b',
  '/ab',
  '/a/b',
  '/a/a/b',
  '/b/a',
  '/b/x.html',
  '/a/b/c',
  '/c',
]
const ODD_PATHS = ['//a', '/a//b', '/a%2Fb', '/%C3%89', '/a%20b']
const HOSTS = ['one.test', 'two.test', 'www.one.test']

const MATCHERS = [
  [8, fc.record({ path: some(one(...PATTERNS), 2) })],
  [
    2,
    fc.record({
      host: fc.uniqueArray(one(...HOSTS, '*.one.test', '*.test'), { minLength: 1, maxLength: 2 }),
    }),
  ],
  [
    2,
    one('^/a/(.*)$', '^/(a|b)$', '(?i)^/(A)', '(\\w+)\\.html$').map((pattern) => ({
      path_regexp: { name: 'p', pattern },
    })),
  ],
  [1, one({ method: ['GET'] }, { method: ['POST', 'PUT'] })],
  [2, one({ q: ['1'] }, { q: ['1', '2'] }, { q: ['*'] }, {}).map((query) => ({ query }))],
  [1, one(['x'], ['y*'], [], null).map((values) => ({ header: { 'X-In': values } }))],
  [1, one({ header_regexp: { 'X-In': { name: 'h', pattern: '^(.)' } } })],
  [
    1,
    one(
      { vars: { v: ['1'] } },
      { vars: { [request('method')]: ['GET'] } },
      { vars_regexp: { v: { name: 'h', pattern: '^/(.)' } } },
    ),
  ],
  [
    1,
    one(
      { protocol: 'http' },
      { protocol: 'https' },
      ...['127.0.0.0/8', '10.0.0.0/8'].map((it) => ({ remote_ip: { ranges: [it] } })),
    ),
  ],
]

// Caddy tries a set's matchers in random order, and keeps what one captured though the set fails.
const unread = (set) => JSON.parse(JSON.stringify(set).replace(/"name":"\w"/g, '"name":"unread"'))
const matcherSet = some(weighted(...MATCHERS), 2).map(([first, second]) =>
  second ? unread({ ...first, ...second }) : first,
)
const matchers = some(
  weighted([5, matcherSet], [1, matcherSet.map((set) => ({ not: [unread(set)] }))]),
  2,
)

const rewrite = one(
  { uri: '/a' },
  { uri: '/b/x.html?q=1' },
  { uri: '?q=2' },
  { uri: `/b${request('uri.path')}` },
  { uri: `/a/{http.regexp.p.1}?${request('uri.query')}&r=1` },
  { uri_substring: [{ find: 'a', replace: 'b' }] },
  { path_regexp: [{ find: '^/a/', replace: '/' }] },
  { strip_path_suffix: '.html' },
  { method: 'PUT' },
)
const name = one('X-A', 'X-B')
const values = some(
  one('1', '2', '{"a":1}', request('uri.path'), '{http.vars.v}', request('method')),
  2,
)
const opsOn = (names, writes = one('set', 'add')) =>
  weighted(
    [3, fc.tuple(writes, names, values).map(([op, key, list]) => ({ [op]: { [key]: list } }))],
    [1, fc.oneof(names, one('X-A*', '*-B')).map((key) => ({ delete: [key] }))],
    [
      1,
      fc
        .tuple(
          names,
          one({ search: '1', replace: '3' }, { search_regexp: '(\\d)', replace: '<$1>' }),
        )
        .map(([key, it]) => ({ replace: { [key]: [it] } })),
    ],
  )
const timing = one(
  {},
  {},
  { deferred: true },
  { require: { status_code: [3, 404] } },
  { require: { headers: { 'X-A': null } } },
)

/** Tells what the request has become. */
const ECHO =
  ['method', 'uri', 'header.X-In'].map(request).join(' ') +
  ' {http.vars.v} {http.regexp.p.1} {http.regexp.h.1}'
const answer = fc.oneof(
  fc.record({ status_code: one(200, 404, '403'), body: fc.nat(99).map((n) => `${n} ${ECHO}`) }),
  one({ status_code: 204 }, { body: '{"a":[1]}', headers: { 'X-A': ['own'] } }),
  one(
    '/b',
    `/new${request('uri')}`,
    `https://${request('host')}${request('uri')}`,
    `/c?${request('uri.query')}`,
  ).map((to) => ({ status_code: 302, headers: { Location: [to] } })),
)

const as = (handler, arbitrary) => arbitrary.map((fields) => ({ handler, ...fields }))

// Gives every placeholder a value, since Caddy prints the name of one that has none.
const FIRST = {
  match: [
    {
      path_regexp: { name: 'p', pattern: '()' },
      header_regexp: { Host: { name: 'h', pattern: '()' } },
    },
  ],
  handle: [{ handler: 'vars', v: '0' }],
}
const LAST = { handle: [{ handler: 'static_response', body: `end ${ECHO}` }] }

/** No route adds to a request's header, since Caddy would then match each line by itself. */
export function routeLists(dial) {
  const headers = fc.record(
    { request: opsOn(one('X-In')), response: opsOn(name) },
    { requiredKeys: [] },
  )
  const { routes } = fc.letrec((tie) => ({
    handler: fc.oneof(
      { maxDepth: 3 },
      { weight: 4, arbitrary: as('rewrite', rewrite) },
      {
        weight: 4,
        arbitrary: as(
          'headers',
          fc.tuple(opsOn(name), timing).map(([ops, when]) => ({ response: { ...ops, ...when } })),
        ),
      },
      {
        weight: 1,
        arbitrary: as('headers', fc.record({ request: opsOn(one('X-In'), one('set')) })),
      },
      { weight: 2, arbitrary: as('vars', fc.record({ v: one('1', 2, request('uri.path')) })) },
      { weight: 2, arbitrary: as('static_response', answer) },
      {
        weight: 1,
        arbitrary: as('reverse_proxy', fc.record({ upstreams: one([{ dial }]), headers })),
      },
      { weight: 5, arbitrary: as('subroute', fc.record({ routes: tie('routes') })) },
    ),
    routes: some(
      fc.record({
        match: weighted([4, matchers], [1, one(undefined)]),
        group: one(undefined, undefined, 'g', 'h'),
        terminal: one(...Array(7), true),
        handle: some(tie('handler'), 2),
      }),
      5,
    ),
  }))
  return routes.map((list) => JSON.parse(JSON.stringify([FIRST, ...list, LAST])))
}

export const requests = fc.record({
  method: one('GET', 'GET', 'POST'),
  host: one(...HOSTS),
  path: weighted([5, one(...PATHS)], [1, one(...ODD_PATHS)]),
  search: one('', '', '?q=1', '?z=0&q=2'),
  headers: one({}, { 'x-in': 'x' }, { 'x-in': 'yz' }),
})

export const isOdd = ({ path }) => ODD_PATHS.includes(path)

import { describe, expect, test } from 'vitest'
import { preroute, siteMaker } from '../../support/command.js'

const site = siteMaker()
const PAGES = { 'public/index.html': 'home', 'public/docs/index.html': 'docs' }
const netlify = (_redirects) => ({
  ...PAGES,
  'netlify.toml': '[build]\npublish = "public"',
  _redirects,
})
const vercel = (config) => ({ ...PAGES, 'vercel.json': JSON.stringify(config) })
const explain = (contents, words) => preroute(site(contents), `explain ${words}`)
const requestsIn = ({ request, hops }) =>
  [request, ...hops.map((hop) => hop.request)].map(({ method, url }) => `${method} ${url}`)

describe.concurrent('explain follows redirects', () => {
  test('and prints each hop, and where they end', async () => {
    const { status, out } = await explain(netlify('/a /docs#top 302'), '/a')
    expect(status).toBe(0)
    expect(out.split('\n').filter((line) => !line.startsWith(' '))).toEqual([
      'GET https://localhost/a',
      '302 netlifyToml redirects to /docs#top',
      '',
      'GET https://localhost/docs',
      '301 serveFiles redirects to /docs/',
      '',
      'GET https://localhost/docs/',
      '200 serveFiles sends /docs/index.html',
      '',
      'Ends with 200 at https://localhost/docs/#top, after 2 redirects',
      '',
    ])
  })

  test('and --json still describes the first request at its top level', async () => {
    expect((await explain(netlify('/a /gone'), '/a --json')).json()).toEqual({
      request: { method: 'GET', url: 'https://localhost/a' },
      steps: [expect.objectContaining({ name: 'netlifyToml', answered: true })],
      answeredBy: 'step',
      status: 301,
      reason: 'netlifyToml redirects to /gone',
      location: '/gone',
      middleware: [],
      hops: [expect.objectContaining({ status: 404 })],
      end: { kind: 'response', url: 'https://localhost/gone' },
    })
  })

  test.each([
    [
      '/a /b\n/b /c\n/c /b',
      'loop',
      2,
      'Never ends: the redirects loop back to https://localhost/b',
    ],
    [
      '/a /x/\n/x/* /y/a/:splat\n/y/* /x/a/:splat',
      'too-many',
      20,
      'Never ends: browsers give up after 20 redirects',
    ],
    [
      '/a /b\n/b https://b.test/',
      'elsewhere',
      1,
      'Leaves the site for https://b.test/, after 2 redirects',
    ],
    [
      '/a https://b.test/b\nhttps://b.test/b /docs/ 301!',
      'response',
      2,
      'Ends with 200 at https://b.test/docs/, after 2 redirects',
    ],
  ])('of %j to the end "%s"', async (rules, kind, hopCount, lastLine) => {
    const { hops, end } = (await explain(netlify(rules), '/a --json')).json()
    expect([end.kind, hops.length]).toEqual([kind, hopCount])
    expect((await explain(netlify(rules), '/a')).out.trim().split('\n').at(-1)).toBe(lastLine)
  })

  test.each([
    ['POST', 301, 'GET'],
    ['POST', 302, 'GET'],
    ['POST', 307, 'POST'],
    ['PUT', 302, 'PUT'],
    ['PUT', 303, 'GET'],
    ['HEAD', 303, 'HEAD'],
  ])('with the method that a client uses: %s and %i give %s', async (method, status, next) => {
    const { out } = await explain(netlify(`/a /b ${status}`), `/a -X ${method}`)
    expect(out).toContain(`\n${next} https://localhost/b\n`)
    expect(out.includes(`repeat the ${method} as a GET`)).toBe(method !== next)
  })

  test('with the headers of the request, but its cookies stay on their host', async () => {
    const has = [{ type: 'cookie', key: 'a' }]
    const redirects = [
      { source: '/a', destination: '/b' },
      { source: '/b', has, destination: 'https://www.a.test/c' },
      { source: '/c', has, destination: '/wrong' },
    ]
    const result = await explain(vercel({ redirects }), 'https://a.test/a -H cookie:a=1 --json')
    expect(requestsIn(result.json())).toEqual([
      'GET https://a.test/a',
      'GET https://a.test/b',
      'GET https://www.a.test/c',
    ])
  })
})

describe.concurrent('a function', () => {
  const rewrites = [
    { source: '/data/(.*)', destination: '/api/server' },
    { source: '/api/server', destination: '/api/server.js' },
    { source: '/(.*)', destination: '/index.html' },
  ]
  const APP = {
    ...vercel({ rewrites }),
    'api/server.js': '',
    'api/v2/index.py': '',
    'api/_lib.js': '',
  }

  test.each([
    ['/data/1', 'The function api/server.js responds'],
    ['/api/server/', 'The function api/server.js responds'],
    ['/api/server.js', 'The function api/server.js responds'],
    ['/api/v2', 'The function api/v2/index.py responds'],
    ['/api/_lib', 'serveFiles sends /index.html'],
    ['/settings', 'serveFiles sends /index.html'],
  ])("wins over Vercel's single-page fallback: %s", async (path, reason) => {
    const result = await explain(APP, `${path} --json`)
    expect(result.json().reason).toContain(reason)
    expect(result.err.includes('The function is not run here')).toBe(reason.includes('function'))
  })

  test('makes no finding of a rewrite that it hides, and no loop with trailingSlash', async () => {
    const folder = site({ ...APP, ...vercel({ rewrites, trailingSlash: true }) })
    expect((await preroute(folder, 'explain /api/server --json')).json().end.kind).toBe('response')
    expect((await preroute(site(APP), 'check --json')).json()).toEqual([])
  })

  test("is found in Vercel's builds, and in Netlify's folder", async () => {
    const builds = [{ src: 'server.js', use: '@vercel/node' }]
    const built = {
      ...vercel({ builds, routes: [{ src: '/(.*)', dest: '/server.js' }] }),
      'server.js': '',
    }
    expect((await explain(built, '/a')).out).toContain('The function server.js responds')
    const contents = { ...netlify('/* /index.html 200'), 'netlify/functions/hi/hi.ts': '' }
    expect((await explain(contents, '/.netlify/functions/hi/7')).out).toContain(
      'The function netlify/functions/hi/hi.ts responds',
    )
  })

  test('no longer responds once the site has moved', async () => {
    const settings = '{ "version": 1, "platform": "vercel", "files": "public" }'
    const { out, err } = await explain({ ...APP, 'preroute.json': settings }, '/api/v2')
    expect(out).toContain('serveFiles sends /index.html')
    expect(err).toContain('the function api/v2/index.py responded here. It will not move')
  })
})

test.concurrent.each([
  [
    'middleware',
    { ...vercel({}), 'middleware.ts': '' },
    '/',
    'Skipped middleware.ts. Only the platform',
  ],
  ['an upstream', netlify('/a https://b.test/ 200'), '/a', 'Nothing was sent to https://b.test/'],
  ['another site', netlify('/a https://b.test/'), '/a', 'Nothing was sent to b.test'],
  ['a guessed host', netlify('https://b.test/a / 301!'), '/a', 'taken to be on localhost'],
  ['a PHP page', { ...netlify(''), 'public/a.php': '' }, '/a.php', 'public/a.php exists, but'],
  [
    'an unread list',
    { ...netlify(''), 'redirects.csv': 'a,b,c\n/a,/b,/c' },
    '/a',
    'Skipped redirects.csv',
  ],
])('explain says what it cannot know about %s', async (_, contents, path, note) => {
  expect((await explain(contents, path)).err).toContain(note)
})

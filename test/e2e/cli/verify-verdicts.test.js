// `verify` reports no success for URLs that it could not judge.
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { preroute, siteMaker } from '../../support/command.js'

const site = siteMaker()
const PAGES = { 'public/index.html': '', 'public/about.html': '' }
const NETLIFY = { ...PAGES, 'netlify.toml': '' }
const verify = (contents, flags = '') => preroute(site(contents), `verify list --json ${flags}`)

async function report(contents) {
  const folder = site(contents)
  const result = await preroute(folder, 'verify list --html r.html')
  return { ...result, page: readFileSync(join(folder, 'r.html'), 'utf8') }
}

describe.concurrent('what cannot be judged', () => {
  test.each([
    [{ 'netlify.toml': '', _redirects: '/a /b' }, 'it is not known which pages exist'],
    [{ ...NETLIFY, _redirects: '/* /index.html 200' }, 'the fallback page is sent for any path'],
    [{ ...NETLIFY, _redirects: '/a https://up.test/ 200' }, 'the upstream was not asked'],
    [{ ...NETLIFY, _redirects: '/a https://other.test/' }, 'a redirect to another site'],
  ])('gives exit status 3 and the reason (%#)', async (contents, reason) => {
    const { status, out, page } = await report({ ...contents, list: '/a' })
    expect([status, out]).toEqual([
      3,
      expect.stringContaining(`could be judged, because ${reason}`),
    ])
    expect(page).toContain('<h1>1 of 1 old URL could not be judged')
  })

  test('is not called right beside a URL that arrives', async () => {
    const contents = { ...NETLIFY, _redirects: '/* /index.html 200' }
    const { status, page } = await report({ ...contents, list: '/a\n/about' })
    expect([status, page.includes('Nothing wrong')]).toEqual([0, false])
    expect((await report({ ...contents, list: '/about' })).page).toContain('Nothing wrong')
  })

  test('includes the lines that could not be read', async () => {
    const { page } = await report({ ...NETLIFY, list: '"GET /about HTTP/1.1" 200\ngarbage' })
    expect(page).toContain('<h1>1 visit passed, but 1 line could not be read')
  })

  test('does not include an expected redirect to another site', async () => {
    const contents = {
      ...NETLIFY,
      _redirects: '/a https://other.test/',
      list: '/a,https://other.test/',
    }
    expect((await verify(contents)).status).toBe(0)
  })
})

describe.concurrent('a fallback page', () => {
  const list = '/\n/about.html\n/settings\n/v1.2\n/missing.pdf'
  const COUNTS = { arrived: 2, fallback: 2, lost: 1 }
  const vercel = (config) => ({ 'vercel.json': JSON.stringify(config) })
  const caddy = [
    {
      match: [{ file: { try_files: ['{http.request.uri.path}', '/index.html'] } }],
      handle: [{ handler: 'rewrite', uri: '{http.matchers.file.relative}' }],
    },
    { handle: [{ handler: 'file_server' }] },
  ]

  test.each([
    ['Netlify', { ...NETLIFY, _redirects: '/* /index.html 200' }],
    ['Cloudflare Pages', { 'wrangler.toml': 'pages_build_output_dir = "public"' }],
    ['Vercel', vercel({ rewrites: [{ source: '/((?!api/).*)', destination: '/' }] })],
    [
      "Vercel's routes",
      vercel({ routes: [{ handle: 'filesystem' }, { src: '/.*', dest: '/index.html' }] }),
    ],
    ['Caddy', { 'caddy.json': JSON.stringify(caddy) }],
  ])('is counted apart on %s, and is no file', async (_, contents) => {
    const { counts, misses } = (await verify({ ...PAGES, ...contents, list })).json()
    expect([counts, misses[0].url]).toEqual([COUNTS, '/missing.pdf'])
  })

  test('is not the page of an exact rewrite', async () => {
    const _redirects = '/team.php /about.html 200\n/* /index.html 200'
    expect((await verify({ ...NETLIFY, _redirects, list: '/team.php' })).json().counts).toEqual({
      arrived: 1,
    })
  })

  test.each([
    ['is the same for each path', () => 'shell', COUNTS],
    ['differs for each path', (url) => `No ${url}`, { arrived: 1, unknown: 4 }],
  ])('is found on a server where it %s', async (_, fallback, counts) => {
    const server = createServer(({ url }, response) => {
      response.setHeader('content-type', 'text/html')
      response.end(url === '/about.html' ? 'about' : fallback(url))
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    try {
      const result = await verify({ list }, `--origin http://127.0.0.1:${server.address().port}`)
      expect(result.json().counts).toEqual(counts)
    } finally {
      server.close().closeAllConnections()
    }
  })

  test("does not hide one of Vercel's functions", async () => {
    const rewrites = [
      { source: '/data/(.*)', destination: '/api/server' },
      { source: '/(.*)', destination: '/index.html' },
    ]
    const contents = { ...PAGES, ...vercel({ rewrites }), 'api/server.js': '' }
    expect(
      (await verify({ ...contents, list: '/data/a.json\n/api/server\n/x' })).json(),
    ).toMatchObject({
      counts: { unknown: 2, fallback: 1 },
      notes: expect.arrayContaining([
        expect.stringContaining('a function at /api/server responds'),
      ]),
    })
  })
})

test("a list that is one of the site's own says that it was left out, and how to include it", async () => {
  const input = 'Old,New\n/team,/about'
  const folder = site({ ...NETLIFY, 'redirects.csv': input })
  const { status, out } = await preroute(folder, 'verify redirects.csv')
  expect([status, out]).toEqual([
    1,
    expect.stringMatching(/No list was loaded.*verify - < redirects\.csv/),
  ])
  expect((await preroute(folder, 'verify -', { input })).status).toBe(0)
})

test('two rows for one URL are judged apart', async () => {
  const list = 'Old,New,Status\n/sale,,404\n/sale,,'
  expect((await verify({ ...NETLIFY, list })).json().counts).toEqual({ gone: 1, lost: 1 })
})

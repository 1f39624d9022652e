import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { preroute, siteMaker } from '../../support/command.js'

const site = siteMaker()
const RULES = `/team /about
/gone /nowhere
/a /b
/b /a
/1 /2
/2 /3
/3 /about
/out https://other.test/x
/api/* https://up.test/:splat 200
/fn /.netlify/functions/f 200
https://old.test/* https://www.new.test/:splat 301!
`
const SITE = {
  'netlify.toml': '',
  _redirects: RULES,
  'public/index.html': '',
  'public/about.html': '',
  'public/café.html': '',
}
const verify = (lists, flags, options) =>
  preroute(site({ ...SITE, ...lists }), `verify ${flags} --json`, options)
const missesIn = (result) =>
  result.json().misses.map(({ kind, url, visits }) => `${kind} ${url} ${visits}`)

test('verify reports lost URLs, loops, long chains and the redirects that it did not follow', async () => {
  const list = '# Old pages\n/team\n/gone\n/a\n/1\n/2\n/out\n/api/x\n/fn\n\n/café\n'
  const { status, out } = await preroute(site({ ...SITE, 'urls.txt': list }), 'verify urls.txt')
  expect([status, out]).toEqual([
    1,
    `Lost (1 URL)
  /gone 301 → /nowhere 404

Looping (1 URL)
  /a 301 → /b 301 → /a (and round again)

Long chains (1 URL)
  /1 301 → /2 301 → /3 301 → /about 200

Read urls.txt as a plain list, and skipped no lines.
Verified against netlify.toml, _redirects, public.
Redirects to other.test were not followed. If one is this site, add --host other.test.
9 checked: 3 arrive, 1 lost, 1 looping, 1 in long chains, 2 proxied, 1 leave the site
`,
  ])
})

describe.concurrent('the list may be', () => {
  const urlset = (...paths) =>
    `<?xml version="1.0"?>\n<!-- <loc>/comment</loc> -->\n<urlset xmlns="x">${paths.map((path) => `<url><loc>\n ${path}</loc><image:image><image:loc>/no.png</image:loc></image:image></url>`).join('')}</urlset>`
  const index = (...urls) =>
    `<sitemapindex>${urls.map((url) => `<sitemap><loc>${url}</loc></sitemap>`).join('')}</sitemapindex>`
  const LOST = ['lost https://a.test/gone?x=1&y=2 1']
  const SITEMAP = urlset('https://a.test/team', 'https://a.test/gone?x=1&amp;y=2')
  const LIST = 'https://a.test/team\r\na.test/gone?x=1&y=2\r\n'

  test.each([
    ['a sitemap', { list: SITEMAP }],
    [
      'a sitemap with CDATA',
      { list: urlset('<![CDATA[https://a.test/team]]>', 'https://a.test/gone?x=1&y=2') },
    ],
    ['gzipped', { list: gzipSync(SITEMAP) }],
    [
      'an index',
      {
        list: index('https://a.test/maps/a.xml', 'https://a.test/b.xml.gz', 'https://a.test/list'),
        'maps/a.xml.gz': gzipSync(urlset('/team')),
        'b.xml': urlset('https://a.test/gone?x=1&amp;y=2'),
      },
    ],
    ['lines', { list: LIST }],
    [
      'a column with its header, in UTF-16',
      { list: Buffer.from(`\ufeffAddress\r\n${LIST}`, 'utf16le') },
    ],
    [
      'the first column of an export',
      { list: 'Top pages,Position\nhttps://a.test/team,12\n"https://a.test/gone?x=1&y=2",3\n' },
    ],
  ])('%s', async (_, lists) => {
    const result = await verify(lists, 'list')
    expect([result.json().total, missesIn(result)]).toEqual([2, LOST])
  })

  test('standard input', async () =>
    expect(missesIn(await verify({}, '-', { input: LIST }))).toEqual(LOST))

  test('a CSV of old and expected new URLs', async () => {
    const rows =
      'New;Old\n/about/;/team\n/;/3\nhttps://other.test/x;/out\n/about;/gone\n/about#top;/2\n;/about\n'
    const { misses } = (await verify({ 'redirects.csv': rows }, 'redirects.csv')).json()
    expect(misses.map(({ kind, url, expected }) => `${kind} ${url} ${expected}`)).toEqual([
      'misplaced /2 /about#top',
      'misplaced /3 /',
      'lost /gone /about',
    ])
  })

  test.each([
    ['Old URL,New URL\ngone,/about', ['lost /gone 1']],
    ['Old URL,New URL\n/team,/\n/about,\n/,', ['misplaced /team 1']],
    ['Old,New,Status\n/team,/about,\n/sale,,404\n/blog/*,/news/*,', []],
    ['/gone\t12\n/about\t3', ['lost /gone 1']],
    ['https://a.test/about,12\nhttps://a.test/team,3', []],
    [
      'Export\n\nPage,Clicks\n/gone,1\n(not set),5\n/none,"9,000"\nTotal,9006',
      ['lost /none 9000', 'lost /gone 1'],
    ],
    ['Page,Hits,Title\n,(count),\n/gone,1.2e3,A\n/none,7.0,B', ['lost /gone 1200', 'lost /none 7']],
    ['Address,Status Code,Canonical Link\n/gone,200,/about', ['lost /gone 1']],
    [Buffer.from('Old;New\n/caf\xe9;/caf\xe9', 'latin1'), []],
    [Buffer.from('<urlset><url><loc>/caf\xe9</loc></url></urlset>', 'latin1'), []],
  ])('a table as a tool saves it (%#)', async (list, misses) => {
    expect(missesIn(await verify({ list }, 'list'))).toEqual(misses)
  })

  test('a table whose URL column is named with --columns', async () => {
    const list = 'Page,Referrer\n/about,/gone'
    expect(missesIn(await verify({ list }, 'list --columns Referrer'))).toEqual(['lost /gone 1'])
  })

  const combined = (line, status = 200) =>
    `192.0.2.1 - - [01/Jan/2026:00:00:00 +0000] "${line} HTTP/1.1" ${status} 5 "/referrer" "a,b"\n`
  const caddy = (line, status = 200) =>
    `${JSON.stringify({ request: { method: line.split(' ')[0], uri: line.split(' ')[1] }, status })}\n`

  test.each([combined, caddy])('an access log, the most visited first (%#)', async (entry) => {
    const log = [
      entry('GET /a'),
      entry('GET /gone').repeat(3),
      entry('HEAD /team'),
      entry('POST /form'),
      entry('GET /wp-admin', 404),
      '\x16\x03 garbage\n',
    ].join('')
    const result = await verify({ log }, 'log')
    expect([result.json().total, missesIn(result)]).toEqual([5, ['lost /gone 3', 'looping /a 1']])
    expect(result.json().notes).toEqual([
      expect.stringMatching(/1 not GET or HEAD, 1 failed at the time.*1 with no request/),
    ])
    expect(missesIn(await verify({ log }, 'log --all'))).toContain('lost /wp-admin 1')
  })
})

test('--host follows a move to another name, and --max-hops sets the limit for a chain', async () => {
  const list = { list: 'https://old.test/team\nhttps://old.test/none' }
  expect((await verify(list, 'list')).json().counts).toEqual({ elsewhere: 2 })
  expect((await verify(list, 'list --host new.test --max-hops 1')).json().counts).toEqual({
    'long-chain': 1,
    lost: 1,
  })
})

test('without a published folder, no page is called lost', async () => {
  const result = await preroute(
    site({ 'netlify.toml': '', _redirects: RULES, list: '/team\n/a' }),
    'verify list --json',
  )
  expect(result.json()).toMatchObject({
    counts: { unknown: 1, looping: 1 },
    notes: [expect.stringContaining('--files')],
  })
})

test("a module's failure is reported with its cause", async () => {
  const app = `import { Router } from 'preroute'
    import { connect } from 'cloudflare:sockets'
    Promise.reject(new Error('Loose'))
    export const app = new Router().get('/a', (c) => c.env.DB.get(connect))
    export default { fetch: (request) => app.fetch(request) }`
  const { misses } = (await verify({ 'app.js': app, list: '/a' }, 'list app.js')).json()
  expect(misses).toMatchObject([{ kind: 'failing', note: expect.stringContaining("reading 'DB'") }])
})

test("a bare path is requested on the only host that Caddy's routes name", async () => {
  const handle = [{ handler: 'static_response', status_code: 301, headers: { Location: ['/'] } }]
  const routes = [
    {
      match: [{ host: ['a.test'] }],
      handle: [{ handler: 'subroute', routes: [{ match: [{ path: ['/old'] }], handle }] }],
    },
  ]
  const folder = site({
    'caddy.json': JSON.stringify(routes),
    'public/index.html': '',
    list: '/old',
  })
  expect((await preroute(folder, 'verify list')).status).toBe(0)
  expect((await preroute(folder, 'explain /old')).out).toMatch(
    /^GET https:\/\/a\.test\/old\n.*301 /s,
  )
})

test('the report keeps a URL as text, and loads nothing', async () => {
  const folder = site({ ...SITE, '<i>.txt': "/gone?<script>a</script>'\n/a" })
  await preroute(folder, 'verify <i>.txt --html report.html')
  const page = readFileSync(join(folder, 'report.html'), 'utf8')
  expect(page).toContain('2 of 2 old URLs need attention')
  expect(page).not.toMatch(/<script|<i>|src=|href="(?!#|data:,)/)
})

describe('with servers on loopback', () => {
  const seen = { site: [], other: [], most: 0 }
  const servers = {}
  const originOf = (name) => `http://127.0.0.1:${servers[name].address().port}`
  let open = 0

  function respond({ url }, response) {
    seen.site.push(url)
    seen.most = Math.max(seen.most, ++open)
    response.on('close', () => open--)
    const location = {
      '/moved': '/page',
      '/loop': '/loop',
      '/away': `${originOf('other')}/x`,
      '/public': 'https://a.test/page',
      '/raw': Buffer.from('/é').toString('latin1'),
    }[url]
    if (location) response.writeHead(301, { location }).end()
    else if (url !== '/silent')
      setTimeout(() => response.writeHead({ '/none': 404, '/broken': 500 }[url] ?? 200).end(), 5)
  }

  beforeAll(async () => {
    servers.site = createServer(respond)
    servers.other = createServer(({ url }, response) => response.end(`${seen.other.push(url)}`))
    for (const server of Object.values(servers))
      await once(server.listen(0, '127.0.0.1'), 'listening')
  })
  afterAll(() => {
    for (const server of Object.values(servers)) server.close().closeAllConnections()
  })

  test('--origin sends requests only to that server, a few at a time and within a deadline', async () => {
    const paths = [
      'moved',
      'loop',
      'away',
      'none',
      'broken',
      'silent',
      `/127.0.0.1:${servers.other.address().port}`,
      'moved',
    ]
    const list = [...paths, ...Array.from({ length: 40 }, (_, i) => `p${i}`)]
      .map((path) => `https://a.test/${path}`)
      .join('\n')
    const result = await verify(
      { list },
      `list --origin ${originOf('site')} --concurrency 3 --timeout 1000`,
    )
    expect(result.json().counts).toEqual({
      arrived: 43,
      looping: 1,
      elsewhere: 1,
      lost: 1,
      failing: 2,
    })
    expect([seen.other, seen.most, seen.site.filter((url) => url === '/moved').length]).toEqual([
      [],
      3,
      1,
    ])
  })

  test("an expected URL on the list's own host is looked for on the origin", async () => {
    const list = 'https://a.test/moved,https://a.test/page\nhttps://a.test/raw,https://a.test/é'
    expect((await verify({ list }, `list --origin ${originOf('site')}`)).json().counts).toEqual({
      arrived: 2,
    })
  })

  test('a redirect to a --host is requested from the origin', async () => {
    const result = await verify(
      { list: '/public' },
      `list --origin ${originOf('site')} --host a.test`,
    )
    expect([result.status, result.json().counts]).toEqual([0, { arrived: 1 }])
  })

  test('check, explain and verify send nothing to an upstream', async () => {
    const app = `import { Router, redirect } from 'preroute'
      import { proxy } from 'preroute/proxy'
      export default new Router()
        .pre((c, next) => (c.path === '/step' ? fetch('${originOf('other')}/step') : next()))
        .get('/old', () => redirect('/api/x'))
        .get('/api/*', proxy('${originOf('other')}'))`
    const folder = site({
      'netlify.toml': '',
      _redirects: `/api/* ${originOf('other')}/:splat 200`,
      'app.js': app,
      list: '/api/x\n/old\n/step',
    })
    for (const path of ['.', 'app.js']) {
      expect((await preroute(folder, `check ${path}`)).status).toBe(0)
      expect((await preroute(folder, `explain /api/x ${path}`)).out).toContain(
        `proxies to ${originOf('other')}/`,
      )
    }
    expect((await preroute(folder, 'explain /step app.js')).err).toContain('Nothing was sent')
    expect((await preroute(folder, 'verify list app.js --json')).json().counts).toEqual({
      proxied: 3,
    })
    expect(seen.other).toEqual([])
  })

  test('a server that is down is an error, and not a finding', async () => {
    const closed = createServer().listen(0, '127.0.0.1')
    await once(closed, 'listening')
    const { port } = closed.address()
    await once(closed.close(), 'close')
    const { status, err } = await verify(
      { list: '/a\n/b' },
      `list --origin http://127.0.0.1:${port}`,
    )
    expect([status, err]).toEqual([2, expect.stringContaining('does not respond')])
  })
})

describe.concurrent('an error gives exit status 2', () => {
  test.each([
    ['none', {}, 'Cannot read none: there is no such file'],
    ['public', {}, 'it is a folder'],
    ['https://a.test/sitemap.xml', {}, 'Download'],
    ['list', { list: '' }, 'has no URL'],
    [
      'list',
      { list: '/a\nabout us\n/b\n?' },
      'list:2: "about us" is not a path or URL\n     | list:4',
    ],
    ['list', { list: '<html><body>' }, 'is not a sitemap'],
    ['list', { list: '<urlset><url><loc>/a' }, 'is cut off'],
    ['list', { list: gzipSync('/a\n'.repeat(9999)).subarray(0, 40) }, 'Cannot read list'],
    ['list', { list: `/${'a'.repeat(200_000)}` }, 'over 65536 characters'],
    [
      'maps/list',
      {
        'maps/list':
          '<sitemapindex><sitemap><loc>https://a.test/..%2F_redirects</loc></sitemap></sitemapindex>',
      },
      'Download it',
    ],
    [
      'map.xml',
      {
        'map.xml':
          '<sitemapindex><sitemap><loc>https://a.test/de/map.xml</loc></sitemap></sitemapindex>',
      },
      'Download it to de/map.xml',
    ],
    ['list --html list', { list: '/a' }, 'would overwrite'],
    ['list --origin a.test', { list: '/a' }, 'a scheme and a host'],
    ['list . --origin http://127.0.0.1', { list: '/a' }, 'leave out PATH'],
    ['list --timeout 5', { list: '/a' }, 'are for --origin'],
    ['list --html none/report.html', { list: '/a' }, 'Cannot write'],
  ])('verify %s (%#)', async (flags, lists, message) => {
    const { status, err } = await verify(lists, flags)
    expect([status, err]).toEqual([2, expect.stringContaining(message)])
    expect(err).not.toMatch(/\bat .*:\d+:\d+/)
  })
})

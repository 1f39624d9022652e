// How `verify` reads logs, exports and encodings, and what it says about the reading.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import writeExcelFile from 'write-excel-file/node'
import { preroute, siteMaker } from '../../support/command.js'

const site = siteMaker()
const SITE = {
  'netlify.toml': '',
  _redirects: '/a /c\n/b /c\nhttps://two.test/only /c',
  'public/index.html': '',
  'public/c.html': '',
  'public/café.html': '',
  'public/дом.html': '',
  'public/中文.html': '',
}
const verify = (list, flags = '') =>
  preroute(site({ ...SITE, list }), `verify list --json ${flags}`)
const missesIn = (result) =>
  result.json().misses.map(({ kind, url, visits }) => `${kind} ${url} ${visits}`)

describe.concurrent('a log is read by its structure', () => {
  const REQUESTS = [
    ['GET', '/lost', 200],
    ['GET', '/c', 304],
    ['GET', '/failed', 404],
    ['POST', '/form', 200],
  ]
  const DATE = '[05/May/2026:10:00:00 +0000]'
  const REFERRER = 'https://s.example/'
  const json = JSON.stringify
  const lines = (format, header = '') => header + REQUESTS.map((r) => format(...r)).join('\n')
  const vercel = (method, path, statusCode) => ({
    message: 'a "quoted" } brace',
    host: 'app-abc.vercel.app',
    path: '/api/render',
    statusCode: 200,
    proxy: { method, path, statusCode, host: 'one.test', referer: REFERRER },
  })

  test.each([
    [
      'quoted cells',
      lines((m, p, s) => `"${DATE}","192.0.2.1","${m} ${p} HTTP/1.1","${s}","${REFERRER}"`),
    ],
    [
      'the status first',
      lines(
        (m, p, s) => `192.0.2.1 ${DATE} ${s} "${m} ${p} HTTP/1.1" ${p === '/lost' ? 404 : 612}`,
      ),
    ],
    [
      'a user with a dot',
      lines((m, p, s) => `192.0.2.1 - a.user ${DATE} "${m} ${p} HTTP/1.1" ${s} 5`),
    ],
    ['tabs', lines((m, p, s) => `2026-05-05\t${m}\t${p}\t${s}\t${REFERRER}`)],
    [
      'syslog',
      lines((m, p, s) => `<190>May 5 web nginx: ::1 - - ${DATE} "${m} ${p} HTTP/2.0" ${s} 5`),
    ],
    [
      'CSV with a header',
      lines((m, p, s) => `${REFERRER},${s},${p},${m}`, 'Referer,Status,Path,Method\n'),
    ],
    [
      'IIS',
      lines(
        (m, p, s) => `2026-05-05 ${m} ${p} - ${REFERRER} ${s} 0`,
        '#Software: IIS\n#Fields: date cs-method cs-uri-stem cs-uri-query cs(Referer) sc-status sc-substatus\n',
      ),
    ],
    [
      'a request line in JSON',
      lines((m, p, s) =>
        json({ uri: '/index.php', request: `${m} ${p} HTTP/1.1`, status: `${s}` }),
      ),
    ],
    [
      'path in JSON',
      lines((method, path, status) => json({ referer: { url: REFERRER }, method, path, status })),
    ],
    [
      'Traefik',
      lines((m, p, s) => json({ RequestMethod: m, RequestPath: p, DownstreamStatus: s })),
    ],
    [
      'nested JSON',
      lines((method, path, s) =>
        json({ url: { path }, http: { request: { method }, response: { status_code: s } } }),
      ),
    ],
    [
      'Docker',
      lines((m, p, s) => json({ log: `192.0.2.1 - - ${DATE} "${m} ${p} HTTP/1.1" ${s} 5\n` })),
    ],
  ])('%s', async (_, log) => {
    const result = await verify(log)
    expect(missesIn(result)).toEqual(['lost /lost 1'])
    expect(result.json()).toMatchObject({ total: 2, skipped: 2, unit: 'visit' })
  })

  test.each([
    [
      'vhost_combined',
      lines((m, p, s) => `one.test:443 192.0.2.1 - - ${DATE} "${m} ${p} HTTP/1.1" ${s} 5`),
    ],
    [
      'ALB',
      lines(
        (m, p, s) =>
          `h2 2026-05-05T10:00:00Z app/lb/50dc 192.0.2.1:2817 10.0.0.1:80 0.000 0.001 0.000 ${s} - 34 366 "${m} https://one.test:443${p} HTTP/2.0" "curl/8" - -`,
      ),
    ],
    [
      'CloudFront',
      lines(
        (m, p, s) => `LAX1\t${m}\td1.cloudfront.net\t${p}\t${s}\t${REFERRER}\t-\tone.test`,
        '#Version: 1.0\n#Fields: x-edge-location cs-method cs(Host) cs-uri-stem sc-status cs(Referer) cs-uri-query x-host-header\n',
      ),
    ],
    [
      "Caddy's console",
      lines(
        (method, uri, status) =>
          `2026/05/05 10:00:00.739\t\x1b[34mINFO\x1b[0m\thttp.log.access.log0\thandled request\t${json({ request: { method, host: 'one.test', uri, headers: { Referer: [REFERRER] } }, status })}`,
      ),
    ],
    [
      'Cloudflare',
      lines((m, p, s) =>
        json({
          ClientRequestHost: 'one.test',
          ClientRequestMethod: m,
          ClientRequestURI: p,
          EdgeResponseStatus: s,
        }),
      ),
    ],
    [
      'Netlify',
      lines((method, p, s) =>
        json({ referrer: REFERRER, method, url: `https://one.test${p}`, status_code: s }),
      ),
    ],
    ['Vercel', lines((...request) => json(vercel(...request)))],
    [
      'Vercel, as an array',
      json(
        REQUESTS.map((request) => vercel(...request)),
        null,
        2,
      ),
    ],
    ['key=value', lines((m, p, s) => `at=info method=${m} path="${p}" host=one.test status=${s}`)],
  ])('%s, with its host', async (_, log) => {
    const result = await verify(log)
    expect(missesIn(result)).toEqual(['lost https://one.test/lost 1'])
    expect(result.json()).toMatchObject({ total: 2, skipped: 2 })
  })

  test('a request without a status is checked', async () => {
    expect(missesIn(await verify(`::1 - - ${DATE} "GET /lost HTTP/1.1" - -`))).toEqual([
      'lost /lost 1',
    ])
  })

  test('a damaged line is counted as unreadable', async () => {
    const log = '{"method":"GET","uri":"/c"}\n{"method":"GET.","uri":"/lost"}'
    expect((await verify(log)).json()).toMatchObject({ total: 1, skipped: 1, unreadable: 1 })
  })

  test('#Fields may change, and a query is joined to its path', async () => {
    const log =
      '#Fields: cs-uri-stem\n/c\n#Fields: x-edge-location cs-uri-query cs-uri-stem\nLAX1\tq=1\t/a%2520b'
    expect(missesIn(await verify(log))).toEqual(['lost /a%20b?q=1 1'])
  })

  test('the host decides which rules apply, and the result names the keys', async () => {
    const log = ['one.test', 'two.test:8443'].map((host) =>
      json({ request: { host, uri: '/only' } }),
    )
    const result = await verify(log.join('\n'))
    expect(missesIn(result)).toEqual(['lost https://one.test/only 1'])
    expect(result.json().formats).toEqual([
      { format: 'JSON log', columns: { url: 'request.uri', host: 'request.host' } },
    ])
  })
})

describe.concurrent('an export', () => {
  test.each([
    ['Pages les plus populaires,Clics\n/lost,1 200\n/c,3', 1200],
    ['上位のページ,クリック数,表示回数,CTR,掲載順位\n/lost,12,500,2.4%,3.1', 12],
    ['Impressions,Clics,Pages,Position\n500,12,/lost,3', 12],
    ['Seite;Antwort\n/lost;200\n/c;301', 1],
    ['Page,New users,Views\n/lost,3,9', 9],
    ['Referrer,Landing\n/c,/lost', 1],
    ['Page,Note\n/lost,"GET /c HTTP/1.1"\n/c,\n/a,', 1],
  ])('%j', async (list, visits) => {
    expect(missesIn(await verify(list))).toEqual([`lost /lost ${visits}`])
  })

  test("a crawler's redirect target may have moved too, but a planned one may not", async () => {
    const rows = '\n/a,301,/b\n/c,301,/'
    expect(missesIn(await verify(`Address,Status Code,Redirect URL${rows}`))).toEqual([
      'misplaced /c 1',
    ])
    expect(missesIn(await verify(`Old,Status,New${rows}`))).toEqual([
      'misplaced /a 1',
      'misplaced /c 1',
    ])
  })

  test('a sheet of search terms does not make a workbook unreadable', async () => {
    const terms = ['Requêtes', 'one.test', 'a', 'b', 'c'].map((term) => [term, 'x'])
    const sheets = [
      { sheet: 'Requêtes', data: terms },
      {
        sheet: 'Pages',
        data: [
          ['Pages', 'Clics'],
          ['/lost', 7],
        ],
      },
    ]
    const result = await verify(await writeExcelFile(sheets).toBuffer())
    expect([missesIn(result), result.json().skipped]).toEqual([['lost /lost 7'], 4])
  })
})

describe.concurrent('an encoding', () => {
  const bytes = (text) => Buffer.from(text, 'latin1')
  const CYRILLIC = '/\xe4\xee\xec'

  test.each([
    [bytes(CYRILLIC), '--encoding windows-1251'],
    [bytes('Page,Clicks\n/\xd6\xd0\xce\xc4,1'), '--encoding gbk'],
    [
      bytes(
        `<?xml version="1.0" encoding="windows-1251"?><urlset><url><loc>${CYRILLIC}</loc></url></urlset>`,
      ),
      '',
    ],
  ])('can be named (%#)', async (list, flags) => {
    expect((await verify(list, flags)).json()).toMatchObject({ counts: { arrived: 1 }, notes: [] })
  })

  test('is named if it was guessed', async () => {
    expect((await verify(bytes(`Page,Clicks\n${CYRILLIC},1`))).json().notes).toEqual([
      expect.stringMatching(/read as Windows-1252.*--encoding/),
    ])
  })

  test('is not changed for other lines by one stray byte', async () => {
    const list = Buffer.concat([bytes('/caf\xe9\n'), Buffer.from('/中文\n'.repeat(5000))])
    expect((await verify(list)).json().counts).toEqual({ arrived: 5001 })
  })
})

test('the terminal, the report and the JSON name the format, the columns and the skipped lines', async () => {
  const folder = site({ ...SITE, list: 'Export\nPage,<b>Clics\n/c,1\n/a,2\nTotal,3' })
  const sentence =
    'Read list as a table of URLs (url: Page; visits: <b>Clics), and skipped 2 lines.'
  expect((await preroute(folder, 'verify list --html r.html')).out).toContain(sentence)
  expect(readFileSync(join(folder, 'r.html'), 'utf8')).toMatch(
    /visits: &[^<]*Clics\), and skipped 2 lines/,
  )
  expect((await preroute(folder, 'verify list --json')).json()).toMatchObject({
    formats: [{ format: 'table of URLs', columns: { url: 'Page', visits: '<b>Clics' } }],
    skipped: 2,
  })
})

describe.concurrent('exit status 2', () => {
  const LONG = `/${'a'.repeat(70_000)}`

  test.each([
    [
      '"GET /c HTTP/1.1" 200\nwhat\nis this',
      /mostly unreadable: 2 of its 3 lines.*list:2: "what"/s,
    ],
    ['Page,Clicks\n/c,1\nabout,2\nteam,3', /mostly unreadable.*url: Page/s],
    [`${'slug\n'.repeat(20)}/c`, /mostly unreadable/],
    ['{"where":"/c"}\n{"where":"/a"}', /keys: request_uri, .*path/],
    ['id_old,id_new,slug\n2437,1,a-town', /only numbers.*--columns/],
    [`/c\n${LONG}\n/c`, /list:2: the line is over 65536/],
    [`Old,New\n${LONG},/c\n`, /line 2 is over 65536/],
    [`<urlset><url><loc>${LONG}</loc></url></urlset>`, /over 65536/],
    ['/c', /no such encoding/, '--encoding klingon'],
    [Buffer.from([0x2f, 0xff]), /not valid utf-8/, '--encoding utf-8'],
  ])('for a list that cannot be read (%#)', async (list, message, flags) => {
    const { status, out, err } = await verify(list, typeof flags === 'string' ? flags : '')
    expect([status, out, err]).toEqual([2, '', expect.stringMatching(message)])
    expect(err.length).toBeLessThan(600)
  })
})

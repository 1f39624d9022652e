import { readFileSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { root } from '../../../scripts/tools.js'
import { placesIn, preroute, siteMaker } from '../../support/command.js'
import { fill } from '../../support/folders.js'
import { send } from '../../support/http.js'
import { assetsIn, startWorkers } from '../../support/servers.js'

const site = siteMaker()
const PAGES = {
  'public/index.html': 'home',
  'public/about.html': 'about',
  'public/docs/index.html': 'docs',
}
const NETLIFY = { ...PAGES, 'netlify.toml': '[build]\npublish = "public"\n' }
const CLOUDFLARE = {
  ...PAGES,
  'wrangler.jsonc': '// A comment\n{ "assets": { "directory": "./public", }, }',
}
const LOOP = '/a /b 301\n/b /a 301\n'
const json = (value) => JSON.stringify(value, null, 2)
const lines = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('')
const findingsOf = async (contents, flags = '') =>
  placesIn(await preroute(site(contents), `check --json ${flags}`))

test('check prints findings as a compiler would, and reports all invalid lines at once', async () => {
  const rules = '# Old pages\n/team /about\n/team /docs/\n/lone\n/x /y 999\n/gone /nowhere\n'
  const { status, out, err } = await preroute(
    site({ ...NETLIFY, 'public/_redirects': rules }),
    'check',
  )
  expect([status, err]).toEqual([1, ''])
  expect(out).toBe(`Rules: netlify.toml (0 rules), public/_redirects (3 rules), for netlify
Published folder: public

public/_redirects:3: hidden-rule: This rule never fires: public/_redirects:2 (/team /about) takes its requests
  | /team /docs/
  fix: The two rules have the same source. Keep the one with the right target, and remove the other

public/_redirects:4: invalid-rule: The rule does not load
  | /lone
  fix: Write "source target" and perhaps a status

public/_redirects:5: invalid-rule: The rule does not load: "999" is not a status that this platform allows
  | /x /y 999
  fix: Use one of 200, 301, 302, 303, 307, 308, or 400 to 599

public/_redirects:6: dead-target: This rule redirects to /nowhere, which no file or route serves
  | /gone /nowhere
  fix: Correct the target, or add the page

4 findings
`)
})

test('--json prints the documented fields, and nothing else on standard output', async () => {
  const result = await preroute(site({ ...NETLIFY, _redirects: LOOP }), 'check --json')
  expect(result.json()).toEqual([
    {
      kind: 'redirect-loop',
      message: expect.stringContaining('/a → /b → /a'),
      mend: expect.any(String),
      file: '_redirects',
      line: 1,
    },
  ])
})

describe.concurrent('check detects the site', () => {
  const redirect = (source, destination) => ({ source, destination })
  const caddyRedirect = {
    handler: 'static_response',
    status_code: 301,
    headers: { Location: ['/gone'] },
  }

  test.each([
    [
      'netlify.toml',
      { ...PAGES, 'netlify.toml': '\n[[redirects]]\nfrom = "/a"\nto = "/gone"\n' },
      'netlify.toml:2 dead-target',
    ],
    [
      "Netlify's base",
      {
        'netlify.toml': '[build]\nbase = "web"\npublish = "o"',
        'web/o/a.html': '',
        'web/o/_redirects': '/b /gone',
      },
      'web/o/_redirects:1 dead-target',
    ],
    [
      "Netlify's folder",
      { ...PAGES, '.netlify/state.json': '{}', 'public/_redirects': '/a /gone 301!' },
      'public/_redirects:1 dead-target',
    ],
    [
      "wrangler's config",
      { ...CLOUDFLARE, 'public/_redirects': '/a /about.html' },
      'public/_redirects:1 redirect-chain',
    ],
    [
      'Pages',
      {
        'wrangler.toml': 'pages_build_output_dir = "o"',
        'o/a.html': '',
        'o/_headers': '/*\n  Content-Length: 1',
      },
      'o/_headers:1 ignored-header',
    ],
    [
      'vercel.json',
      {
        ...PAGES,
        'vercel.json': json({ redirects: [redirect('/a', '/about'), redirect('/b', '/gone')] }),
      },
      'vercel.json:7 dead-target',
    ],
    [
      'vercel.json beside a new wrangler config',
      { ...CLOUDFLARE, 'vercel.json': json({ redirects: [redirect('/b/*', '/')] }) },
      'vercel.json:3 invalid-rule',
    ],
    [
      'Caddy',
      {
        ...PAGES,
        'caddy.json': json({
          apps: {
            http: {
              servers: { s: { routes: [{ match: [{ path: ['/a'] }], handle: [caddyRedirect] }] } },
            },
          },
        }),
      },
      'caddy.json:16 dead-target',
    ],
    [
      'a list',
      { ...PAGES, 'old-redirects.csv': 'From;To\n/a;/about\n/b;/gone' },
      'old-redirects.csv:3 dead-target',
    ],
    [
      'the source of a built file',
      {
        'netlify.toml': '',
        'dist/index.html': '',
        'dist/_redirects': LOOP,
        'static/_redirects': LOOP,
      },
      'static/_redirects:1 redirect-loop',
    ],
    [
      'a folder that is itself published',
      { 'netlify.toml': '', 'index.html': '', _redirects: '/a /gone' },
      '_redirects:1 dead-target',
    ],
  ])('by %s', async (_, contents, finding) => expect(await findingsOf(contents)).toEqual([finding]))

  test.each([
    [
      { 'netlify.toml': '[build]\nbase = "web"\npublish = "dist"', 'web/public/_redirects': LOOP },
      'web/public/_redirects',
    ],
    [{ ...NETLIFY, 'public/_redirects': LOOP, 'static/_redirects': LOOP }, 'static/_redirects'],
  ])('and reports the source file, not its built copy (%#)', async (contents, file) => {
    expect(await findingsOf(contents)).toEqual([`${file}:1 redirect-loop`])
  })

  test('and notes files that are stale, never deployed or not a list of redirects', async () => {
    const folder = site({
      ...NETLIFY,
      'public/_redirects': '',
      'static/_redirects': LOOP,
      'src/_headers': '',
      'redirect_chains.csv': 'a,b,c\n/a,/b,/c',
    })
    utimesSync(join(folder, 'public/_redirects'), 0, 0)
    const { out } = await preroute(folder, 'check')
    for (const note of [
      'static/_redirects is newer',
      'src/_headers is used by this command, but',
      'redirect_chains.csv is left out',
      '1 finding',
    ])
      expect(out).toContain(note)
  })

  test('a single rule file takes its dialect from the config in a folder above', async () => {
    expect(
      await findingsOf({ ...CLOUDFLARE, 'public/_redirects': '/a /b 301!' }, 'public/_redirects'),
    ).toEqual(['public/_redirects:1 invalid-rule'])
  })

  test('--dialect and --files decide when detection is ambiguous', async () => {
    const contents = {
      ...NETLIFY,
      ...CLOUDFLARE,
      _redirects: '/a /about 301!',
      'other/index.html': '',
    }
    expect(await findingsOf(contents, '--dialect netlify')).toEqual([])
    expect(await findingsOf(contents, '--dialect netlify --files other')).toEqual([
      '_redirects:1 dead-target',
    ])
  })
})

describe.concurrent('check reports no false findings', () => {
  const VALID_RULES =
    '/docs /docs/\n/old/* /docs/:splat\n/api/* /.netlify/functions/:splat 200\n/up/* https://up.test/:splat 200\n/app/* /index.html 200\n'

  test.each([
    ['a Netlify site', { ...NETLIFY, _redirects: VALID_RULES }],
    [
      "Vercel's functions",
      {
        ...PAGES,
        'api/og.ts': '',
        'vercel.json': json({ rewrites: [{ source: '/og', destination: '/api/og' }] }),
      },
    ],
    [
      "a Worker's own routes",
      {
        ...PAGES,
        'wrangler.toml': 'main = "w.ts"\n[assets]\ndirectory = "public"',
        _redirects: '/a /dynamic',
      },
    ],
    [
      'Pages as a single-page app',
      {
        ...PAGES,
        'wrangler.toml': 'pages_build_output_dir = "public"',
        'public/_redirects': '/a /dashboard',
      },
    ],
    [
      'an edge function',
      { ...PAGES, 'netlify.toml': '[[edge_functions]]\npath = "/hi"', _redirects: '/a /hi' },
    ],
    [
      "a bundler's sources",
      {
        'netlify.toml': '',
        'package.json': '{}',
        'index.html': '',
        'public/a.png': '',
        'public/_redirects': '/a /built',
      },
    ],
  ])('on %s', async (_, contents) => expect(await findingsOf(contents)).toEqual([]))

  test('before the site is built, and says which checks it skipped', async () => {
    const { status, out } = await preroute(
      site({ 'netlify.toml': NETLIFY['netlify.toml'], _redirects: VALID_RULES }),
      'check',
    )
    expect(status).toBe(0)
    expect(out).toMatch(
      /public, which is not built yet.*Skipped.*dead-target.*--files DIR.*No findings/s,
    )
  })

  test('on the example, as a module', async () => {
    expect(await preroute(root, 'check worker/workers.ts --json')).toMatchObject({
      status: 0,
      out: '[]\n',
    })
  })
})

describe('the rules reported as dropped by the platform', () => {
  const RULES = [
    lines(2002, (i) => `/s${i} /about`),
    `/ /index.html\n/twice /about\n/twice /docs/\n/app/* /index.html 200\n/long /${'a'.repeat(2000)}\n`,
    `/fixed /about\n/d/:name /about\n${lines(101, (i) => `/s${i} /about`)}`,
  ]

  test.each([
    [0, [2001]],
    [1, [1, 3, 4, 5]],
    [2, [102]],
  ])('in file %i are those that Miniflare drops', async (index, dropped) => {
    const folder = site({ ...CLOUDFLARE, 'public/_redirects': RULES[index] })
    const findings = (await preroute(folder, 'check --json')).json()
    expect(
      findings.filter(({ kind }) => kind === 'dropped-by-platform').map(({ line }) => line),
    ).toEqual(dropped)

    const assets = {
      ...assetsIn(join(folder, 'public'), {}),
      routerConfig: { has_user_worker: false },
    }
    const server = await startWorkers({ script: 'export default {}', assets })
    const fires = async (line) => {
      const [source, target] = RULES[index].split('\n')[line - 1].split(' ')
      const { headers, text } = await send(server.front, source.replace(/\*|:name/, 'x'))
      return source === '/app/*' ? text === 'home' : headers.location === target
    }
    const [kept] = [dropped[0] - 1, 2].filter(Boolean)
    const fired = await Promise.all([kept, ...dropped].map(fires)).finally(server.stop)
    expect(fired).toEqual([true, ...dropped.map(() => false)])
  })

  test("include header rules past Cloudflare's limit, and lists over Vercel's", async () => {
    expect(
      await findingsOf({ ...CLOUDFLARE, _headers: lines(101, (i) => `/p${i}\n  X-A: b`) }),
    ).toEqual(['_headers:201 dropped-by-platform'])
    const redirects = Array.from({ length: 2049 }, (_, i) => ({
      source: `/p${i}`,
      destination: '/',
    }))
    expect(await findingsOf({ 'vercel.json': json({ redirects }) })).toEqual([
      'vercel.json:null dropped-by-platform',
    ])
  })
})

describe('accepted findings', () => {
  test('stay accepted when their lines move, and new ones show', async () => {
    const folder = site({ ...NETLIFY, _redirects: `${LOOP}/c /about\n/c /about\n` })
    expect((await preroute(folder, 'check --accept')).out).toContain(
      'No findings, and 2 accepted in .preroute-accepted.json',
    )
    fill(folder, { _redirects: `/new /about\n/c /about\n/c /about\n/c /about\n` })
    const result = await preroute(folder, 'check --json')
    expect([result.status, placesIn(result)]).toEqual([1, ['_redirects:4 hidden-rule']])
    expect(result.err).toContain('1 accepted finding is gone')
  })

  test('of one file are kept when those of another file in the folder are accepted', async () => {
    const folder = site({ 'a.csv': '/a,/a', 'b.csv': '/b,/b' })
    for (const name of ['a', 'b']) await preroute(folder, `check ${name}.csv --accept`)
    expect(JSON.parse(readFileSync(join(folder, '.preroute-accepted.json'), 'utf8'))).toEqual({
      version: 1,
      accepted: [
        { kind: 'redirect-loop', file: 'a.csv', rule: '/a,/a' },
        { kind: 'redirect-loop', file: 'b.csv', rule: '/b,/b' },
      ],
    })
    expect((await preroute(folder, 'check a.csv')).status).toBe(0)
  })
})

test('under GitHub Actions findings are annotations, and a rule cannot inject a command', async () => {
  const folder = site({
    'web/netlify.toml': '',
    'web/_redirects': `${LOOP}::warning::x##[error]y%0A\n`,
  })
  const env = { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: folder }
  const printed = (await preroute(join(folder, 'web'), 'check', { env })).out.trim().split('\n')
  expect(printed.slice(0, 3)).toEqual([
    expect.stringMatching(
      /^::error file=web\/_redirects,line=1,title=redirect-loop::The redirects never end.*%0AChange/,
    ),
    expect.stringMatching(/^::error file=web\/_redirects,line=3,title=invalid-rule::/),
    `::stop-commands::${printed.at(-1).slice(2, -2)}`,
  ])
})

test('control characters from a file or an argument are escaped', async () => {
  const folder = site({ 'netlify.toml': '', _redirects: '/a\x1b[2J\x9b\u202e\x07 /b 999\n' })
  for (const words of ['check', 'check --json', 'check \x1b[2J', 'explain /\x9b -H a:\x1b']) {
    const { out, err } = await preroute(folder, words)
    expect((out + err).replaceAll('\n', ''), words).not.toMatch(/[\p{Cc}\u202e]/u)
  }
  expect((await preroute(folder, 'check')).out).toContain('/a\\u001b[2J\\u009b\\u202e\\u0007')
})

describe.concurrent('a usage error exits with status 2 and prints its fix, but no stack', () => {
  test.each([
    ['', {}, 'Usage'],
    ['chek', {}, 'no command "chek"'],
    ['check --fiels a', {}, 'no flag --fiels'],
    ['check --files', {}, '--files needs a value'],
    ['check --json=1', {}, 'takes no value'],
    ['check --port 1', {}, 'check takes no --port'],
    ['check a b', {}, 'one argument too many'],
    ['check none', {}, 'no file or folder none'],
    ['check', { 'notes.txt': '' }, 'has no _redirects'],
    ['check', { Caddyfile: '' }, 'caddy adapt'],
    ['check', { _redirects: LOOP }, 'Add --dialect netlify or --dialect cloudflare'],
    ['check _redirects', { _redirects: LOOP, '.git/HEAD': '' }, 'Add --dialect'],
    ['check --dialect iis', { _redirects: LOOP }, 'use netlify, cloudflare'],
    ['check _redirects --dialect vercel', { _redirects: LOOP }, 'not for --dialect vercel'],
    ['check', { ...NETLIFY, 'vercel.json': '{}' }, 'Add --dialect netlify or --dialect vercel'],
    ['check', { ...NETLIFY, ...CLOUDFLARE, _redirects: LOOP }, 'for different platforms'],
    [
      'check',
      { ...PAGES, 'vercel.json': '{}', 'dist/index.html': '' },
      'Add --files dist or --files public',
    ],
    ['check --files none', NETLIFY, 'no such folder'],
    ['check', { 'netlify.toml': '[build' }, 'Cannot read netlify.toml'],
    ['check', { 'vercel.json': '{\n"a" 1}' }, 'vercel.json: line 2 is not JSON'],
    [
      'check',
      { ...PAGES, 'wrangler.toml': '[assets]\ndirectory = "public"\nhtml_handling = "x"' },
      "wrangler's config",
    ],
    ['check a.csv', { 'a.csv': 'x,y,z\n/a,/b,/c' }, '--columns "Old URL,2"'],
    ['check a.png', { 'a.png': '\x89PNG\0\0' }, 'is not a rule file'],
    ['check', { ...NETLIFY, '.preroute-accepted.json': '[]' }, 'Remove it'],
    ['check a.ts', { 'a.ts': 'export default 1 +' }, 'a.ts:1:'],
    ['check a.ts', { 'a.ts': 'export default {}' }, 'is not a Router'],
    ['check a.ts', { 'a.ts': 'throw new Error("No key")' }, 'fails as it loads: No key'],
    ['explain', NETLIFY, 'URL is missing'],
    ['explain old', NETLIFY, 'is not a URL'],
    ['explain / -H a', NETLIFY, '"Name: value"'],
    ['explain / -X a/b', NETLIFY, 'Cannot make the request'],
    ['serve --port 70000', NETLIFY, 'from 0 to 65535'],
  ])('preroute %s (%#)', async (words, contents, message) => {
    const { status, out, err } = await preroute(site(contents), words)
    expect([status, out]).toEqual([2, ''])
    expect(err).toContain(message)
    expect(err).not.toMatch(/\bat .*:\d+:\d+/)
  })
})

test('--help prints examples, and --version prints the version', async () => {
  expect(await preroute(root, 'verify --help')).toMatchObject({
    status: 0,
    out: expect.stringContaining('Examples'),
  })
  const { version } = JSON.parse(readFileSync(`${root}package.json`, 'utf8'))
  expect((await preroute(root, '--version')).out).toBe(`${version}\n`)
})

test('a site that has not moved yet is told that its edge functions were not checked', async () => {
  const folder = site({ 'netlify.toml': '[[edge_functions]]\npath = "/*"\nfunction = "auth"' })
  const { status, out } = await preroute(folder, 'check')
  expect([status, out]).toEqual([
    0,
    expect.stringContaining('Skipped edge_functions in netlify.toml'),
  ])
})

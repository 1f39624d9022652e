// How `check` words and groups its findings, and what it says about all that it did not check.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { placesIn, preroute, siteMaker } from '../../support/command.js'
import { fill } from '../../support/folders.js'

const site = siteMaker()
const PAGES = { 'public/index.html': 'home', 'public/about.html': 'about' }
const NETLIFY = { ...PAGES, 'netlify.toml': '[build]\npublish = "public"\n' }
const CLOUDFLARE = { ...PAGES, 'wrangler.toml': '[assets]\ndirectory = "public"' }
const MOVED = { 'preroute.json': '{ "version": 1, "platform": "netlify", "files": "public" }' }
const vercel = (config) => ({ ...PAGES, 'vercel.json': JSON.stringify(config, null, 2) })
const check = (contents, flags = '') => preroute(site(contents), `check ${flags}`)
const lastLines = ({ out }) => out.trim().split('\n\n').at(-1)

describe.concurrent('findings with one cause', () => {
  const numbers = Array.from({ length: 39 }, (_, i) => i)
  const SLASHES = {
    ...NETLIFY,
    ...Object.fromEntries(numbers.map((i) => [`public/p${i}/index.html`, ''])),
    _redirects: numbers.map((i) => `/old${i} /p${i}\n`).join(''),
  }

  test('are one finding, as are 39 chains that add a final slash', async () => {
    const { status, out } = await check(SLASHES)
    expect(status).toBe(1)
    expect(out.match(/redirect-chain.*/g)).toEqual([
      'redirect-chain: These rules take a second redirect, which only adds a final slash (39 places)',
    ])
    expect(out).toContain('  | _redirects:20  /old19 /p19\n  | and 19 more: --json lists all\n')
    expect(out).toMatch(/fix: Write each target with the final slash\n\n1 finding in 39 places\n$/)
  })

  test('keep an entry each in --json and in the accepted file', async () => {
    const folder = site(SLASHES)
    const findings = (await preroute(folder, 'check --json')).json()
    expect(findings.map(({ line }) => line)).toEqual(numbers.map((i) => i + 1))
    expect(findings[1]).toMatchObject({
      mend: expect.stringContaining('straight at /p1/'),
      group: expect.stringContaining('adds a final slash'),
    })
    await preroute(folder, 'check --accept')
    fill(folder, { _redirects: `${SLASHES._redirects}/new /p0\n` })
    expect(placesIn(await preroute(folder, 'check --json'))).toEqual([
      '_redirects:40 redirect-chain',
    ])
  })

  test('are told apart from those with another cause', async () => {
    const _redirects = '/a /mid\n/b /mid\n/mid /about\n/c /gone\n/d /gone\n/e /other\n'
    const { out } = await check({ ...NETLIFY, _redirects })
    expect(out.match(/^_redirects:.*/gm)).toEqual([
      '_redirects:1: redirect-chain: These rules point at a URL that is redirected again, by _redirects:3 (/mid /about) (2 places)',
      '_redirects:4: dead-target: This rule redirects to /gone, which no file or route serves (2 places)',
      '_redirects:6: dead-target: This rule redirects to /other, which no file or route serves',
    ])
    expect(out).toContain('_redirects:2  /b /mid  (ends at /about)')
  })
})

describe.concurrent('the advice', () => {
  const redirect = { source: '/a', destination: '/' }
  test.each([
    ['a duplicate', { ...NETLIFY, _redirects: '/a /about\n/a   /about' }, /^Remove it,/],
    ['a duplicate on Cloudflare', { ...CLOUDFLARE, _redirects: '/a /\n/a /' }, /^Remove it,/],
    ['a duplicate on Vercel', vercel({ redirects: [redirect, redirect] }), /^Remove it,/],
    ['a rule below a wider one', { ...NETLIFY, _redirects: '/a/* /\n/a/b /about' }, /^Move it/],
    [
      'a comment after a path',
      { ...NETLIFY, _headers: '/sw.js  # note\n  A: b' },
      /^Move the comment/,
    ],
    [
      'the same on Cloudflare',
      { ...CLOUDFLARE, _headers: '/sw.js\t#note\n  A: b' },
      /^Move the comment/,
    ],
    [
      'a 404 rule on Cloudflare',
      { ...CLOUDFLARE, _redirects: '/* /404.html 404' },
      /^Remove the line/,
    ],
    [
      "a folder's 404 rule",
      { ...CLOUDFLARE, _redirects: '/de/* /de/404/ 404' },
      /^Remove the line/,
    ],
  ])('for %s', async (_, contents, mend) => {
    expect((await check(contents, '--json')).json()).toMatchObject([
      { mend: expect.stringMatching(mend) },
    ])
  })
})

describe.concurrent('a message', () => {
  const messagesOf = async (contents) =>
    (await check(contents, '--json')).json().map(({ message }) => message)

  test('shows a made-up segment as a placeholder', async () => {
    const redirects = [
      { source: '/a/:path+', destination: '/b/:path+' },
      { source: '/b/:path*', destination: '/' },
    ]
    expect(await messagesOf(vercel({ redirects }))).toEqual([
      expect.stringMatching(/^\/a\/<any> → \/b\/<any> → \/ takes 2/),
    ])
    expect(await messagesOf({ ...NETLIFY, _redirects: '/a/* /Z/:splat\n/Z/* /' })).toEqual([
      expect.stringMatching(/^\/a\/<any> → \/Z\/<any> → \/ takes 2/),
    ])
  })

  test('is stored with the made-up segment, as earlier releases stored it', async () => {
    const folder = site({
      'app.js': `import { Router } from 'preroute'
import { redirectsFile } from 'preroute/redirects-file'
const rules = (text) => redirectsFile(text, { dialect: 'cloudflare' })
const inner = new Router().pre(rules('/a/* /b/:splat\\n/b/* /a/:splat'))
export default new Router().pre(rules('/in/* /m/a/:splat')).mount('/m', inner)`,
    })
    expect((await preroute(folder, 'check app.js')).out).toContain('/m/a/<any> →')
    await preroute(folder, 'check app.js --accept')
    expect(readFileSync(join(folder, '.preroute-accepted.json'), 'utf8')).toContain('/m/a/qq7 →')
  })

  test('names the file of the other rule, even if its line and text are the same', async () => {
    const list = 'From,To\n/a,/about\n'
    const { out } = await check({ ...PAGES, 'a-redirects.csv': list, 'b-redirects.csv': list })
    expect(out).toContain(
      'b-redirects.csv:2: hidden-rule: This rule never fires: a-redirects.csv:2 (/a,/about) takes',
    )
  })

  test('names the bulk file of the other rule', async () => {
    const config = { bulkRedirectsPath: 'm.csv', redirects: [{ source: '/a', destination: '/b' }] }
    expect(await messagesOf({ ...vercel(config), 'm.csv': 'source,destination\n/b,/\n' })).toEqual([
      expect.stringContaining(' and m.csv:2 (/b'),
    ])
  })
})

describe.concurrent('what will not move', () => {
  const FORM = '<p>Write to us\n<form name="contact" method="POST" data-netlify="true"></form>'
  const DYNAMIC = {
    ...NETLIFY,
    'netlify/functions/hi.js': '',
    'netlify/edge-functions/auth.js': '',
    'public/send.php': '',
    'public/old.php.bak': '',
    'public/a.html': FORM,
    'public/b.html': `${FORM}<FORM NETLIFY name=news></FORM>`,
    'public/c.html': '<!-- <form netlify name="a"> --><p netlify><form name="b" title=" netlify ">',
  }
  const listed = (text) =>
    Array.from(text.matchAll(/^(.*): will not move/gm), ([, at]) => at).sort()

  test('is listed, but does not fail a site that is still on its platform', async () => {
    const places = [
      'netlify/edge-functions',
      'netlify/functions',
      'public/a.html:2',
      'public/b.html:2',
      'public/send.php',
    ]
    const { status, out } = await check(DYNAMIC)
    expect(status).toBe(0)
    expect(out).toContain('public/b.html:2  <form name="news">')
    expect(out).toContain('No findings. 5 parts of the site will not move')
    const asJson = await check(DYNAMIC, '--json')
    expect([asJson.json(), listed(asJson.err)]).toEqual([[], places])
  })

  test('fails a site that has moved only if it may be a guard, and build warns of the rest', async () => {
    const folder = site({ ...DYNAMIC, ...MOVED })
    const result = await preroute(folder, 'check --json')
    expect(placesIn(result)).toEqual(['netlify/edge-functions:null will-not-move'])
    const { warnings } = (await preroute(folder, 'build --accept --json')).json()
    const files = ['netlify/functions', 'public/a.html', 'public/b.html', 'public/send.php']
    expect(warnings.map(({ file }) => file).sort()).toEqual(files)
    expect(listed(result.err)).toHaveLength(files.length)
  })

  test.each([
    [{ ...vercel({}), 'api/a.js': '', 'middleware.ts': '' }, ['api', 'middleware.ts']],
    [vercel({ crons: [{ path: '/api/a', schedule: '0 0 * * *' }] }), ['vercel.json']],
    [vercel({ builds: [{ src: 'server.js', use: '@vercel/node' }] }), ['vercel.json']],
    [vercel({ builds: [{ src: '*.html', use: '@vercel/static' }] }), []],
    [{ ...NETLIFY, '.output/server/index.mjs': '' }, ['.output/server']],
    [{ ...CLOUDFLARE, 'functions/a.js': '', 'public/a.html': FORM }, ['functions']],
  ])('is found on each platform (%#)', async (contents, places) => {
    expect(listed((await check(contents)).out)).toEqual(places)
  })

  test('does not include the whole site if the folder of functions is ""', async () => {
    const contents = {
      'netlify.toml': '[build]\nfunctions = ""',
      'index.html': '',
      _redirects: '/a /\n/b /gone',
    }
    const result = await check(contents, '--json')
    expect(placesIn(result)).toEqual(['_redirects:2 dead-target'])
    expect(result.err).not.toMatch(/Skipped|will not move/)
  })
})

describe.concurrent('the last lines name', () => {
  test.each([
    [
      'a rule that needs a country',
      { ...NETLIFY, _redirects: '/a /gone 302 Country=de' },
      'Skipped 1 rule (_redirects:1) that no test request',
    ],
    [
      'targets on other hosts',
      { ...NETLIFY, _redirects: '/a https://b.test/\n/p/* https://b.test/:splat 200' },
      'target of 2 rules (_redirects:1, _redirects:2)',
    ],
    [
      "a platform's own path",
      { ...NETLIFY, _redirects: '/a /.netlify/images 200' },
      'target of 1 rule',
    ],
    ["another platform's config", { ...NETLIFY, 'vercel.toml': '' }, 'vercel.toml is left out'],
    [
      'a config that is not read',
      { ...PAGES, 'vercel.json': '{}', '.vercel/output/config.json': '{}' },
      'Skipped .vercel/output/config.json',
    ],
    ['forms that were not looked for', { 'netlify.toml': '' }, 'the search for forms'],
  ])('%s', async (_, contents, text) => {
    const result = await check(contents)
    expect([result.status, lastLines(result)]).toEqual([0, expect.stringContaining(text)])
  })

  test("an app's own steps, and targets that it has no files for", async () => {
    const app = `import { Router } from 'preroute'
import { redirectsFile } from 'preroute/redirects-file'
const tenant = (c, next) => next()
export default new Router().pre(tenant, redirectsFile('/a /b', { dialect: 'netlify' }))`
    expect(lastLines(await check({ 'app.js': app }, 'app.js'))).toMatch(
      /1 step of the app.*: tenant\.\n.*dead-target.*\nNo findings\. Not everything could be checked/,
    )
  })

  test('nothing if everything was checked', async () => {
    const _redirects = '/a /about\n/about /\n/* /index.html 200'
    expect(lastLines(await check({ ...NETLIFY, _redirects }))).toBe('No findings')
  })
})

test('build stops at a key of netlify.toml that it does not know, since Netlify may know it', async () => {
  const folder = site({ ...PAGES, ...MOVED, 'netlify.toml': '[firewall]\nblock = true' })
  const { errors, warnings } = (await preroute(folder, 'build --json')).json()
  expect([errors, warnings]).toMatchObject([[{ kind: 'invalid-rule', line: 1 }], []])
})

test.each([
  ['id_old,id_new,slug\n2437,1,a-town', /only numbers.*--columns/],
  [Buffer.from('old,new\n/\xe4\xee\xec,/new', 'latin1'), /not valid UTF-8.*Windows-1252/],
])("check says what it doubts about the site's own list %#", async (list, doubt) => {
  const folder = site({ 'index.html': '', 'new.html': '', 'redirects.csv': list })
  const { out, err } = await preroute(folder, 'check')
  expect(out + err).toMatch(doubt)
})

test('the rules that a setting implies are not counted', async () => {
  const redirects = [{ source: '/old/', destination: '/' }]
  const { out } = await check(vercel({ trailingSlash: true, redirects }))
  expect(out).toContain('vercel.json (1 rule)')
})

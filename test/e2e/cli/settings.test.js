// How `preroute.json`, the app and the platforms' configs affect every command.
import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { root } from '../../../scripts/tools.js'
import { appWith, askBuilt, settingsWith } from '../../support/built.js'
import { placesIn, preroute, siteMaker } from '../../support/command.js'
import { pageText } from '../../support/docs.js'
import { fill } from '../../support/folders.js'

const siteOf = siteMaker()
/** Returns the line that `explain` prints about the first response, which starts with the status. */
const explained = async (site, words) =>
  (await preroute(site, `explain ${words}`)).out.match(/^\d{3} .*/m)?.[0]

test('a flag overrides its setting', async () => {
  const site = siteOf({
    'preroute.json': settingsWith({ platform: 'netlify', files: 'one' }),
    'one/index.html': '',
    'two/b.html': '',
    _redirects: '/a /b',
  })
  expect(await explained(site, '/a')).toMatch(/^301/)
  expect(await explained(site, '/a --dialect cloudflare')).toMatch(/^302/)
  expect([await explained(site, '/b'), await explained(site, '/b --files two')]).toEqual([
    expect.stringMatching(/^404/),
    '200 serveFiles sends /b.html',
  ])
})

test.each([
  ['{ "version": 2, "later": true }', 'Upgrade preroute'],
  ['{}', 'add "version": 1'],
  ['[]', 'write one object'],
  [settingsWith({ file: 'dist' }), 'there is no setting "file"'],
  [settingsWith({ platform: 'heroku' }), '"platform" is "heroku"'],
  [settingsWith({ include: '*.php' }), '"include" is "*.php"'],
  [settingsWith({ files: '.preroute/assets' }), 'is written by preroute build'],
  [settingsWith({ app: 'gone.ts' }), 'gone.ts does not exist'],
])('a preroute.json with %s is an error', async (text, message) => {
  const { status, err } = await preroute(
    siteOf({ 'preroute.json': text, 'index.html': '' }),
    'check',
  )
  expect([status, err]).toEqual([2, expect.stringContaining(message)])
})

test('the schema in the package has the settings and the values that the command takes', async () => {
  const { $schema, version, ...settings } = JSON.parse(
    readFileSync(`${root}dist/preroute.schema.json`),
  ).properties
  const errorFor = async (given) =>
    (await preroute(siteOf({ 'preroute.json': settingsWith(given) }), 'check')).err.trim()
  expect((await errorFor({ unknown: 1 })).split('Use ')[1].split(', ')).toEqual(
    Object.keys(settings),
  )
  for (const [name, { enum: values }] of Object.entries(settings)) {
    if (!values) continue
    const allowed = (await errorFor({ [name]: 0 })).split('use ')[1].match(/(?<=")[\w-]+(?=")/g)
    expect(allowed).toEqual(values)
  }
})

describe("the app's own routes", () => {
  const contents = {
    'preroute.json': settingsWith({ platform: 'netlify', files: 'dist', app: 'server.ts' }),
    'server.ts': appWith("app.get('/api/users/:id', (c) => new Response(c.params.id))"),
    'dist/index.html': 'Home',
    'dist/404.html': 'Not here',
    'dist/_redirects': '/users/:id /api/users/:id 301\n/form /.netlify/functions/form 200',
    'old.txt': '/users/7',
  }

  test('are tested with the site, and need no build', async () => {
    const site = siteOf(contents)
    expect((await preroute(site, 'explain /api/users/7')).out).toContain(
      'The route GET /api/users/:id',
    )
    expect((await preroute(site, 'verify old.txt --json')).json().counts).toEqual({ arrived: 1 })
    // The function stays behind on Netlify, so the rule now leads nowhere.
    for (const path of ['.', 'server.ts', 'preroute.json']) {
      expect(placesIn(await preroute(site, `check ${path} --json`))).toEqual([
        'dist/_redirects:2 unserved-rewrite',
      ])
    }
  })

  test("the app's notFound handler replaces the 404 page, and its steps come first", async () => {
    const code = `app.pre((c, next) => (c.path === '/users/0' ? new Response('first') : next()))
      app.notFound(() => new Response('own', { status: 404 }))`
    const site = siteOf({ ...contents, 'server.ts': appWith(code) })
    await preroute(site, 'build')
    expect(askBuilt(site, '/', '/gone', '/users/0')).toEqual(['200 Home', '404 own', '200 first'])
  })

  test.each([
    ['withSite(withSite(app))', 'call withSite once'],
    ['withSite({ fetch() {} })', 'pass a Router'],
  ])('%s says what is wrong', async (call, message) => {
    const site = siteOf({ ...contents, 'server.ts': appWith('').replace('withSite(app)', call) })
    expect(await preroute(site, 'check')).toMatchObject({
      status: 2,
      err: expect.stringContaining(message),
    })
  })

  test("the app's country reaches the rules, in the command and when deployed", async () => {
    const site = siteOf({
      ...contents,
      'dist/_redirects': '/ /de/ 302! Country=de',
      'server.ts': appWith('').replace('withSite(app)', "withSite(app, { country: () => 'DE' })"),
    })
    await preroute(site, 'build')
    expect([await explained(site, '/'), ...askBuilt(site, '/')]).toEqual([
      expect.stringMatching(/^302/),
      '302 /de/',
    ])
  })
})

describe('the wrangler config from the manual does not change the detected platform', () => {
  const [, code] = /```toml\n(.*?)```/s.exec(pageText('docs/reference/files.md'))
  const added = { 'wrangler.toml': `main = "app.ts"\n${code}` }
  const SITE = { 'public/index.html': '', 'public/_redirects': '/a /' }

  test.each([
    ['with netlify.toml', { ...SITE, 'netlify.toml': '' }, ''],
    ['with a .netlify folder', { ...SITE, '.netlify/state.json': '' }, ''],
    ['with a flag', SITE, '--dialect netlify'],
  ])('%s', async (_, contents, flags) => {
    const site = fill(siteOf(contents), { ...added, '.wrangler/state': '' })
    expect(await explained(site, `/ ${flags}`)).toBe('200 serveFiles sends /index.html')
    expect(await explained(site, `/a ${flags}`)).toMatch(/^301/)
  })
})

test.each([
  ['a site in its root, after npm install', { 'package.json': '{}', 'index.html': '' }],
  ["VitePress's output", { 'package.json': '{}', 'docs/.vitepress/dist/index.html': '' }],
])('every command finds %s', async (_, contents) => {
  const site = siteOf({ ...contents, _redirects: '/a /' })
  expect(await explained(site, '/ --dialect netlify')).toBe('200 serveFiles sends /index.html')
})

describe('a Caddy config', () => {
  const FILES = { handle: [{ handler: 'file_server' }] }
  const onHost = (host, ...routes) => ({
    match: [{ host: [host] }],
    handle: [{ handler: 'subroute', routes }],
    terminal: true,
  })
  const staticResponse = (path, status_code, Location) => ({
    match: [{ path: [path] }],
    handle: [
      { handler: 'static_response', status_code, headers: Location && { Location: [Location] } },
    ],
  })
  async function built(routes, settings) {
    const site = siteOf({
      'caddy.json': JSON.stringify({ routes }),
      'preroute.json': settingsWith({ files: 'public', app: 'server.ts', ...settings }),
      'server.ts': appWith("app.get('/host', (c) => new Response(c.host))"),
      'public/open/a.txt': 'open',
      'public/secret.txt': 'SECRET',
    })
    expect((await preroute(site, 'build')).status).toBe(0)
    return site
  }

  test('with one host applies its routes to requests for any host', async () => {
    const site = await built([
      onHost('www.example.test', staticResponse('*', 301, 'https://example.test/')),
      onHost('example.test', staticResponse('/secret.txt', 403), FILES),
    ])
    expect(
      askBuilt(site, '/secret.txt', '/open/a.txt', '/host', 'http://www.example.test/a'),
    ).toEqual(['403', '200 open', '200 localhost', '301 https://example.test/'])
  })

  test('with several hosts refuses any other host, unless the settings choose one', async () => {
    const routes = [
      onHost('a.test', staticResponse('/secret.txt', 403), FILES),
      onHost('b.test', FILES),
    ]
    expect(askBuilt(await built(routes), '/secret.txt', 'http://b.test/secret.txt')).toEqual([
      expect.stringMatching(/^421/),
      '200 SECRET',
    ])
    expect(askBuilt(await built(routes, { host: 'a.test' }), '/secret.txt')).toEqual(['403'])
  })

  test('serves only the paths that reach its file_server', async () => {
    const site = await built([{ match: [{ path: ['/open/*'] }], ...FILES }])
    expect(askBuilt(site, '/open/a.txt', '/secret.txt')).toEqual(['200 open', '404 Not Found'])
    expect(await explained(site, '/secret.txt')).toMatch(/^404/)
  })
})

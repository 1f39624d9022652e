// These tests use the source, since the folder has no import path of its own. `fetch` is a stub.
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import {
  forward,
  parseUpstreams,
  resolveFastCgi,
  resolveUpstream,
  resolveVariableUpstream,
  sentTarget,
} from '../../../src/formats/upstreams/index.ts'
import { HttpError, Router } from '../../../src/index.ts'
import { explain } from '../../../src/inspect/index.ts'
import { fromPeer, rawRequest } from '../../support/apps.js'
import { forAll, targets } from '../../support/random.js'

const entries = parseUpstreams('test', {
  API: 'https://api.test/',
  'api:9000': new URL('http://admin.test:81'),
  'web:80': 'https://web.test',
  mapped: 'https://mapped.test',
  'unix:/run/app.sock': 'https://socket.test',
  php: 'https://php.test',
})
const blocks = new Map([
  ['mapped', ['public.test']],
  ['mixed', ['db:1', 'public.test:8080', 'other.test']],
  ['inner', ['public.test', 'api:3000']],
  ['plain', ['public.test']],
  ['docker', ['one', 'unix:/run/other.sock']],
])

let sent
beforeEach(() => {
  sent = []
  vi.stubGlobal('fetch', async (url, { headers, body }) => {
    sent.push({ url, headers: Object.fromEntries(headers), body: await new Response(body).text() })
    const location = headers.get('x-redirect')
    return new Response('upstream', { headers: location ? { location } : {} })
  })
})
afterEach(() => vi.unstubAllGlobals())

const appFor = (upstream, options) =>
  new Router().pre((c) => forward(c, upstream, { target: sentTarget(c), ...options }))
const api = resolveUpstream(entries, 'http://api:3000')
const handledBy = (handler) =>
  resolveUpstream(parseUpstreams('test', { api: handler }), 'http://api:3000')
const SITE = 'https://site.test'

test.each([
  [[], 'use an object'],
  [{ 'http://api': 'https://a.test' }, 'with no scheme'],
  [{ 'api/v1': 'https://a.test' }, 'use a name like'],
  [{ api: 'https://a.test', API: 'https://b.test' }, 'only once'],
  [{ api: 'a.test' }, 'upstreams["api"] "a.test": use an origin'],
  [{ api: 'https://a.test/v1' }, 'with no path'],
  [{ api: 'https://ann:secret@a.test' }, '"https://***@a.test"'],
  [{ api: undefined }, 'use an origin'],
])('the option %j throws', (option, message) => {
  expect(() => parseUpstreams('test', option)).toThrow(message)
})

describe('an address', () => {
  test.each([
    ['http://Api:3000', 'https://api.test'],
    ['http://api:9000', 'http://admin.test:81'],
    ['http://web', 'https://web.test'],
    ['http://unix:/run/app.sock:', 'https://socket.test'],
    ['unix:///run/app.sock|http://localhost/', 'https://socket.test'],
    ['uwsgi://api:3031', 'https://api.test'],
    ['fcgi://127.0.0.1:9000', 'https://php.test'],
    ['https://public.test:443/', 'https://public.test'],
    ['wss://public.test', 'https://public.test'],
    ['http://mapped', 'https://mapped.test'],
    ['http://mixed', 'http://public.test:8080'],
    ['http://inner', 'https://api.test'],
    ['https://plain', 'https://public.test:80'],
  ])('%s leads to %s', (address, destination) => {
    const upstream = resolveUpstream(entries, address, blocks)
    expect([upstream.destination, upstream.problem, Boolean(upstream.isLocal)]).toEqual([
      destination,
      undefined,
      false,
    ])
  })

  test.each(['localhost:3000', '127.0.0.1', '[::1]:81', '10.0.0.5', 'a.svc.cluster.local'])(
    '%s is used as written, and is local',
    (host) => {
      expect(resolveUpstream(entries, `http://${host}`)).toMatchObject({
        destination: `http://${host}`,
        isLocal: true,
      })
    },
  )

  test.each([
    ['http://db:5000', 'db:5000'],
    ['https://web', 'web'],
    ['http://host.docker.internal', 'host.docker.internal'],
    ['http://unix:/run/other.sock', 'unix:/run/other.sock'],
    ['http://docker', 'docker'],
    ['ajp://public.test:8009', 'public.test:8009'],
  ])('%s needs an entry, and the suggested key works', (address, key) => {
    const { destination, problem } = resolveUpstream(entries, address, blocks)
    expect(destination).toBeUndefined()
    expect(problem).toContain(`: map "${key}" to an origin`)
    const fixed = parseUpstreams('test', { [key]: 'https://a.test' })
    expect(resolveUpstream(fixed, address, blocks).destination).toBe('https://a.test')
  })

  test('for FastCGI takes its own entry before php, and is never used as written', () => {
    expect(resolveFastCgi(entries, 'api:9000').destination).toBe('http://admin.test:81')
    expect(resolveFastCgi(entries, 'docker', blocks).destination).toBe('https://php.test')
    expect(resolveFastCgi(new Map(), 'public.test:9000').problem).toContain('map "php"')
  })

  test.each([
    ['http://public.test', 'http://public.test', 'http://public.test'],
    ['public.test', 'http://other.test', 502],
    ['public.test', 'http://public.test:81', 502],
    ['public.test', 'http://public.test@other.test', 502],
    ['public.test', 'http://api', 502],
    ['public.test', 'fcgi://public.test', 502],
    ['https://*.cdn.test', 'https://EU.cdn.test', 'https://eu.cdn.test'],
    ['*.cdn.test', 'http://a.b.cdn.test', 502],
    ['*.cdn.test', 'http://other.test/.cdn.test', 502],
    ['*.cdn.test', 'http://other.test#.cdn.test', 502],
    ['*.cdn.test', 'http://api', 502],
    ['*cdn.test', 'http://othercdn.test', 502],
    ['cdn.test*', 'http://cdn.test.other.test', 502],
    ['cdn.test:*', 'http://cdn.test:81', 502],
    ['*.0.2.1', 'http://192.0.2.1', 502],
    ['*:3000', 'http://api:3000', 'https://api.test'],
    ['*:3000', 'http://api:9000', 502],
    ['*', 'http://plain', 'http://public.test'],
    ['*', 'http://public.test', 502],
    ['*', 'http://php', 502],
    ['*', 'http://unix:/run/app.sock', 502],
  ])('written as %s and built as %s gives %s', (host, built, expected) => {
    const resolve = () => resolveVariableUpstream(entries, [host], blocks)(built).destination
    if (expected === 502) expect(resolve).toThrow('Bad Gateway')
    else expect(resolve()).toBe(expected)
  })
})

describe('the target', () => {
  test.each([
    ['/a%2Fb//%41?x=%20', '/a%2Fb//%41?x=%20'],
    ['/a/%2e%2E/%42', '/B'],
    ['/a\\b', '/a/b'],
  ])('that the client wrote as %s is sent as %s', async (written, expected) => {
    await appFor(api).fetch(rawRequest(SITE + written))
    expect(sent[0].url).toBe(`https://api.test${expected}`)
  })

  test.each([
    ['@other.test', '/@other.test'],
    ['?a=../b', '/?a=../b'],
    ['/a/.\t./b\\c#d é', '/a/.%09./b%5Cc%23d%20%C3%A9'],
    ['/v1/../admin', 400],
    ['/v1/%2e.', 400],
    ['/v1/..%2fadmin', 400],
    [`/${'a'.repeat(100_000)}`, 414],
  ])('that a rule built is kept in place (%#)', async (target, expected) => {
    const { status } = await appFor(api, { target }).request('/')
    expect(sent[0]?.url.replace('https://api.test', '') ?? status).toBe(expected)
  })

  test("never leaves the rule's origin or folder", () =>
    forAll([targets], async (rest) => {
      sent = []
      const { status } = await appFor(api, { target: `/v1${rest}` }).request('/')
      if (status !== 400)
        expect(new URL(sent[0].url).href).toMatch(/^https:\/\/api\.test\/v1\/[^#]*$/)
    }))
})

describe('forwarding to an origin', () => {
  const setting = (values) => ({
    editRequest(headers) {
      for (const [name, value] of Object.entries(values)) headers.set(name, value)
    },
  })

  test("sends the config's headers, except those of the connection", async () => {
    const options = setting({
      connection: 'x-user',
      upgrade: 'h2c',
      'content-length': '1',
      'x-user': 'ann',
    })
    const headers = { 'x-user': 'eve', 'content-length': '4', 'content-type': 'text/csv' }
    await appFor(api, options).request('/', { method: 'POST', body: 'body', headers })
    expect(sent[0].body).toBe('body')
    expect(sent[0].headers).toEqual({
      ...headers,
      'x-user': 'ann',
      'accept-encoding': 'identity',
      'cdn-loop': 'preroute',
    })
  })

  test.each([
    ['http://api:9000', { host: 'site.test' }, ['site.test', 'site.test']],
    ['http://api:3000', { host: 'site.test' }, [undefined, 'site.test']],
    ['http://api:9000', { host: 'a.test', 'x-forwarded-host': 'b.test' }, ['a.test', 'b.test']],
    ['http://api:9000', { host: 'api:9000' }, [undefined, 'client.test']],
  ])('%s with %j gets the Host and X-Forwarded-Host %j', async (address, values, expected) => {
    const app = appFor(resolveUpstream(entries, address), setting(values))
    await app.request('/', { headers: { 'x-forwarded-host': 'client.test' } })
    expect([sent[0].headers.host, sent[0].headers['x-forwarded-host']]).toEqual(expected)
  })

  test('refuses a Host that is not one', async () => {
    expect((await appFor(api, setting({ host: 'a.test/admin?' })).request('/')).status).toBe(400)
  })

  test('tells PHP who the client is, and keeps its redirects on the site', async () => {
    const headers = { 'x-forwarded-for': '192.0.2.9', 'x-redirect': 'https://php.test/login?a' }
    const response = await appFor(resolveFastCgi(entries)).fetch(
      new Request(`${SITE}/a`, { headers }),
      fromPeer('192.0.2.1'),
    )
    expect(sent[0].headers).toMatchObject({
      'x-forwarded-for': '192.0.2.1',
      'x-forwarded-host': 'site.test',
    })
    expect(response.headers.get('location')).toBe(`${SITE}/login?a`)
  })

  test.each([
    ['https://api.test/v1/a?b', '/api/a?b'],
    ['https://api.test/other', 'https://api.test/other'],
    ['https://other.test/v1/a', 'https://other.test/v1/a'],
  ])('lets the config map the Location %s to %s', async (location, expected) => {
    const editResponse = (headers) =>
      headers.set('location', headers.get('location').replace('http://api:3000/v1/', '/api/'))
    const response = await appFor(api, { editResponse }).request('/', {
      headers: { 'x-redirect': location },
    })
    expect(response.headers.get('location')).toBe(expected)
  })

  test('gives a plain 502 without an entry', async () => {
    const response = await appFor(resolveUpstream(entries, 'http://db')).request('/')
    expect([response.status, await response.text(), sent]).toEqual([502, 'Bad Gateway', []])
  })

  test('gives 502 if an earlier upstream has taken the body', async () => {
    const app = new Router().pre(async (c) => {
      await forward(c, api, { target: '/first' })
      return forward(c, api, { target: '/second' })
    })
    expect((await app.request('/', { method: 'POST', body: 'body' })).status).toBe(502)
    expect((await app.request('/')).status).toBe(200)
  })
})

describe('a handler', () => {
  test("sees the upstream's request, and leaves the outer context alone", async () => {
    const upstream = handledBy(async (c) =>
      Response.json([
        c.url.href,
        c.request.headers.get('x-user'),
        c.clientIp,
        c.state.id,
        await c.request.text(),
      ]),
    )
    const app = new Router().pre(async (c) => {
      c.state.id = 7
      const editRequest = (headers) => headers.set('x-user', 'ann')
      const response = await forward(c, upstream, { target: '/v1/a?b', editRequest })
      return Response.json([...(await response.json()), c.url.href])
    })
    const request = new Request(`${SITE}/a`, {
      method: 'PUT',
      body: 'body',
      headers: { 'x-user': 'eve' },
    })
    expect(await (await app.fetch(request, fromPeer('192.0.2.1'))).json()).toEqual([
      'http://api:3000/v1/a?b',
      'ann',
      '192.0.2.1',
      7,
      'body',
      `${SITE}/a`,
    ])
  })

  test("for PHP sees the site's own URL", async () => {
    const php = resolveFastCgi(parseUpstreams('test', { php: (c) => new Response(c.request.url) }))
    expect(await (await appFor(php).request(`${SITE}/a?b`)).text()).toBe(`${SITE}/a?b`)
  })

  test.each([
    [() => Promise.reject(new HttpError(418, 'Teapot')), 'Teapot'],
    [() => 'text', 'return a Response'],
    [() => new Promise(() => {}), 'Gateway Timeout'],
  ])('that fails reaches onError (%#)', async (handler, message) => {
    const app = appFor(handledBy(handler), { timeout: 20 }).onError(
      (error) => new Response(error.message),
    )
    expect(await (await app.request('/')).text()).toContain(message)
  })

  test('may have more time than a timer can count', async () => {
    const slow = () => new Promise((resolve) => setTimeout(resolve, 10, new Response()))
    expect((await appFor(handledBy(slow), { timeout: 2 ** 40 }).request('/')).status).toBe(200)
  })
})

test('explain reports the upstream, sends nothing and runs no handler', async () => {
  const handler = vi.fn()
  const upstreamOf = async (upstream) => (await explain(appFor(upstream), '/a?b')).upstream
  expect(await upstreamOf(api)).toBe('https://api.test/a?b')
  expect(await upstreamOf(handledBy(handler))).toBe('http://api:3000/a?b')
  expect([sent, handler.mock.calls]).toEqual([[], []])
})

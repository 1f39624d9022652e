import { hashSync } from 'bcrypt-ts/browser'
import { Router } from 'preroute'
import { caddyRoutes } from 'preroute/caddy'
import { serveFiles } from 'preroute/files'
import { explain } from 'preroute/inspect'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { rawRequest } from '../../../support/apps.js'
import {
  always,
  basicAuth,
  FILE_SERVER,
  HASH,
  login,
  respond,
  subroute,
  when,
} from '../../../support/caddy-json.js'
import { filesNamed, outcomeOf } from '../../../support/sites.js'

const files = filesNamed(
  '/index.html',
  '/report.html',
  '/report.html.gz',
  '/key.txt',
  '/admin/index.html',
)
const appOf = (routes, serving = { platform: 'caddy' }) =>
  new Router().pre(caddyRoutes(routes, { files })).notFound(serveFiles(files, serving))
const greeter = (accounts) => appOf([always(basicAuth(accounts), respond('{http.auth.user.id}'))])

afterEach(() => vi.restoreAllMocks())

test.each([
  [login('zoë:pä:ss'), '200 zoë'],
  [{ authorization: login().authorization.replace('Basic', 'bASIC') }, '200 ann'],
  [login('ann:pä:ss'), '401'],
  [login('ann'), '401'],
  [login('__proto__:sesame'), '401'],
  [{ authorization: 'Basic !!' }, '401'],
  [{ authorization: 'Basic /zr/' }, '401'],
])('the header %j gives %s', async (headers, expected) => {
  const app = greeter([
    { username: 'ann', password: btoa(HASH) },
    { username: 'zoë', password: hashSync('pä:ss', 4) },
  ])
  expect((await outcomeOf(app.request('/', { headers }))).trim()).toBe(expected)
})

describe('the work of hashing', () => {
  /** The library reads the clock once in each round, so this counts rounds and not time. */
  async function roundsFor(app, ...logins) {
    const clock = vi.spyOn(Date, 'now').mockReturnValue(0)
    await Promise.all(logins.map((text) => app.request('/', { headers: login(text) })))
    const calls = clock.mock.calls.length
    clock.mockRestore()
    // The few other readings of the clock are rounded away.
    return Math.floor(calls / 16) * 16
  }

  test('is done once for the same credentials, even if they arrive together', async () => {
    const app = greeter()
    expect(await roundsFor(app, 'ann:sesame', 'ann:sesame', 'ann:sesame')).toBe(16)
    expect(await roundsFor(app, 'ann:wrong')).toBe(16)
    expect(await roundsFor(app, 'ann:sesame', 'ann:wrong')).toBe(0)
  })

  test('is forgotten after 1,000 wrong passwords, but not for a real user', async () => {
    const app = greeter()
    await roundsFor(app, 'ann:sesame', 'ann:first')
    for (let i = 0; i < 1000; i++) await app.request('/', { headers: login(`ann:${i}`) })
    expect(await roundsFor(app, 'ann:sesame', 'ann:999')).toBe(0)
    expect(await roundsFor(app, 'ann:first')).toBe(16)
  }, 60_000)

  test('is the same for a wrong password, whether or not the name exists', async () => {
    const app = greeter([
      { username: 'ann', password: HASH },
      { username: 'bob', password: hashSync('other', 6) },
    ])
    for (const name of ['ann', 'bob', 'eve']) expect(await roundsFor(app, `${name}:x`)).toBe(64)
  })
})

// On workerd a request cannot wait for the work of another, so there is no queue.
test.skipIf('WebSocketPair' in globalThis)(
  'a 33rd waiting login gets 429, and a known one does not wait',
  async () => {
    const app = greeter()
    const ask = (text) => app.request('/', { headers: login(text) })
    await ask('ann:sesame')
    // Real digests arrive one by one, and early checks could finish before the last is queued.
    const { subtle } = crypto
    const realDigest = subtle.digest.bind(subtle)
    const digests = []
    let release
    const allAsked = new Promise((resolve) => (release = resolve))
    vi.spyOn(subtle, 'digest').mockImplementation(async (...values) => {
      const digest = realDigest(...values)
      if (digests.push(digest) === 35) Promise.all(digests).then(release)
      await allAsked
      return digest
    })
    const guesses = Array.from({ length: 33 }, (_, i) => `ann:${i}`)
    const responses = await Promise.all([...guesses, 'ann:0', 'ann:sesame'].map(ask))
    expect(responses.map(({ status }) => status)).toEqual([...Array(32).fill(401), 429, 401, 200])
    expect(responses[32].headers.get('retry-after')).toBe('10')
    expect((await ask('ann:32')).status).toBe(401)
  },
)

describe('a guarded file', () => {
  const SPELLINGS = `/report.html /report.html.gz /report /report/ /REPORT.html //report.html /%72eport.html /key.txt/
    /key.txt /./key.txt /admin /admin/ /admin/index /admin/index.html /admin%2Findex.html /ADMIN`
  const guarded = { path: ['/report.html', '/key.txt', '/admin/*'] }
  const strip = { handler: 'rewrite', strip_path_prefix: '/v1' }
  const SERVINGS = [{ platform: 'caddy' }, { platform: 'netlify' }, { platform: 'vercel' }, {}]

  test.each(SERVINGS)('is sent under no spelling with %j', async (serving) => {
    const guard = when(guarded, subroute(always(basicAuth())))
    const app = appOf([always(strip), guard, always(FILE_SERVER)], serving)
    for (const path of SPELLINGS.split(/\s+/).flatMap((path) => [path, `/v1${path}`])) {
      expect((await app.fetch(rawRequest(`https://site.test${path}`))).status, path).not.toBe(200)
    }
    expect(await outcomeOf(app.request('/key.txt', { headers: login() }))).toBe('200 /key.txt')
  })

  test("does not close a folder's index that the matcher leaves open, or a missing file", async () => {
    const app = appOf([
      when({ not: [{ path: ['/', '/report'] }] }, basicAuth()),
      always(FILE_SERVER),
    ])
    expect(await outcomeOf(app.request('/'))).toBe('200 /index.html')
    expect((await app.request('/report')).status).toBe(404)
  })
})

describe('a hash', () => {
  const ann = (password, fields) => [{ username: 'ann', password, ...fields }]
  const secret = HASH.slice(7, 30)
  test.each([
    [
      basicAuth(ann(`$argon2id$${secret}`), { hash: { algorithm: 'argon2id' } }),
      'algorithm "argon2id"',
    ],
    [basicAuth(ann(secret)), 'give it the bcrypt hash'],
    [basicAuth(ann(HASH.replace('$04$', '$31$'))), 'a cost from 4 to 18'],
    [basicAuth(ann('{env.HASH}')), 'it has a placeholder'],
    [basicAuth(ann(HASH, { salt: secret })), 'option "salt"'],
    [basicAuth([...ann(HASH), ...ann(HASH)]), 'a name of its own'],
    [basicAuth({ ann: HASH }), 'use a list'],
    [{ handler: 'subroute', routes: always(basicAuth()) }, 'subroute routes'],
    [
      { handler: 'authentication', providers: { ...basicAuth().providers, jwt: {} } },
      'only http_basic',
    ],
  ])('is not quoted when the handler is invalid (%#)', (handler, cause) => {
    const reported = []
    caddyRoutes([always(handler)], { onInvalid: (part) => reported.push(part) })
    expect(reported).toMatchObject([{ cause: expect.stringContaining(cause) }])
    expect(JSON.stringify(reported)).not.toContain(secret)
  })

  test.each([HASH, btoa(HASH)])('is not shown by explain', async (hash) => {
    const explanation = JSON.stringify(await explain(greeter(ann(hash)), '/'))
    expect(explanation).toContain('authentication')
    expect(explanation).not.toContain(hash.slice(7, 20))
  })
})

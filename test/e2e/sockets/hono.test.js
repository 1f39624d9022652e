// Hono's middleware under fromHono, with a Hono app on the same runtime as the oracle.
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import { SignJWT } from 'jose'
import { afterAll, describe, expect, test } from 'vitest'
import { RUNTIMES, root } from '../../../scripts/tools.js'
import { echoOverWebSocket, open, send } from '../../support/http.js'
import { remove, scratchFolder } from '../../support/servers.js'
import { serving } from '../../support/serving.js'

const folder = scratchFolder()
afterAll(() => remove(folder))

/** The app with that package as its `hono`. */
function appWith(hono) {
  const outfile = join(folder, `${hono}.js`)
  const entryPoints = ['test/e2e/apps/hono.js']
  const alias = { hono }
  buildSync({ entryPoints, absWorkingDir: root, bundle: true, format: 'esm', alias, outfile })
  return outfile
}

const tokenBy = (secret) =>
  new SignJWT({ sub: '7' }).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(secret))
const having = (headers, more) => ({ headers, ...more })
const posting = (body, headers) => having(headers, { method: 'POST', body })
const GZIP = { 'accept-encoding': 'gzip' }
const CHUNKED = { 'transfer-encoding': 'chunked' }
const JSON_TYPE = { 'content-type': 'application/json' }

const CASES = [
  ['/etag/a', {}, 200, { etag: /^"\w+"$/ }],
  ['/etag/a', { method: 'HEAD' }, 200, { etag: /^"\w+"$/ }],
  ['/etag/a', having({ 'if-none-match': '*' }), 304],
  ['/etag/a', having({ 'if-none-match': '"other"' }), 200],
  ['/compress/a', having(GZIP), 200, { 'content-encoding': /gzip/ }],
  ['/compress/a', {}, 200],
  ['/stack/a', having(GZIP), 200, { etag: /^W/, 'x-frame-options': /SAME/ }],
  ['/jwt/a', having({ authorization: `Bearer ${await tokenBy('secret')}` }), 200, { body: /"7"/ }],
  ['/jwt/a', having({ authorization: `Bearer ${await tokenBy('other')}` }), 401],
  ['/jwt/a', {}, 401, { 'www-authenticate': /invalid_request/ }],
  ['/timeout/quick', {}, 200],
  ['/timeout/slow', {}, 504],
  ['/id/a', {}, 200, { 'x-request-id': /made/, body: /made/ }],
  ['/id/a', having({ 'x-request-id': 'given' }), 200, { body: /given/ }],
  ['/language/a?lang=de', {}, 200, { 'set-cookie': /language=de/, body: /de/ }],
  ['/language/a', having({ 'accept-language': 'fr, de;q=0.5' }), 200, { body: /de/ }],
  ['/timing/a', {}, 200, { 'server-timing': /^total;dur/ }],
  ['/cors/a', having({ origin: 'https://a.test' }), 200, { vary: /Origin/ }],
  ['/cors/a', having({ origin: 'https://a.test' }, { method: 'OPTIONS' }), 204],
  ['/except/caf%C3%A9', {}, 200],
  ['/except/other', {}, 401],
  ['/limit/a', posting('x'.repeat(90_000)), 200, { body: /90000/ }],
  ['/limit/a', posting('x'.repeat(90_000), CHUNKED), 200, { body: /90000/ }],
  ['/limit/a', posting('x'.repeat(100_001), CHUNKED), 413],
  ['/validator/a', posting('{"n":2}', JSON_TYPE), 200, { body: /"n":4.*2/ }],
  ['/validator/a', posting('{}', JSON_TYPE), 422],
  ['/validator/a', posting('{', JSON_TYPE), 400],
]

// How a body is framed is the runtime's choice.
const INCIDENTAL = ['date', 'age', 'content-length', 'transfer-encoding', 'connection']

function gist({ status, headers, bytes }) {
  let body = bytes
  let layers = 0
  for (; body[0] === 0x1f; layers++) body = gunzipSync(body)
  const kept = Object.entries(headers)
    .filter(([name]) => !INCIDENTAL.includes(name))
    .map(([name, value]) => [name, String(value).replace(/dur=[\d.]+/, 'dur')])
  return { ...Object.fromEntries(kept), status, layers, body: String(body) }
}

describe.each(['hono', 'hono4'])('%s', (hono) => {
  const file = appWith(hono)

  describe.each(RUNTIMES)('on %s', (runtime) => {
    const it = serving(runtime, file, { RUN: randomUUID() })
    const ask = async (app, path, init = {}) =>
      gist(await send(it.port, path, { ...init, headers: { ...init.headers, 'x-app': app } }))
    const seen = () => expect.poll(async () => JSON.parse((await send(it.port, '/seen')).text))

    test.each(CASES)('%s (%#) is answered as Hono does', async (path, init, status, marks = {}) => {
      const [theirs, ours, rewritten] = await Promise.all([
        ask('hono', path, init),
        ask('preroute', path, init),
        ask('preroute', `/old${path}`, init),
      ])
      // On workerd, Hono's own answer is compressed twice.
      const expected = { ...theirs, status, layers: theirs['content-encoding'] ? 1 : 0 }
      // An older Deno adds it to an answer that has a body, and Hono's to HEAD has none.
      if (init.method === 'HEAD') expected.vary = ours.vary
      expect([ours, rewritten, theirs.status]).toEqual([expected, expected, status])
      for (const [name, mark] of Object.entries(marks)) expect(ours[name]).toMatch(mark)
    })

    test('cache answers as in Hono, and files an answer under its rewritten URL', async () => {
      const bodies = []
      for (const [prefix, path] of [
        ['', '/cache/a'],
        ['/old', '/cache/a'],
        ['', '/cache/b'],
      ]) {
        const ours = await ask('preroute', prefix + path)
        expect(ours).toEqual(await ask('hono', path))
        bodies.push(ours.body)
      }
      // Bun has no Cache API.
      expect(bodies.join()).toBe(runtime === 'bun' ? '1,2,3' : '1,1,2')
    })

    test.skipIf(runtime === 'bun')('cache stores an answer after it is sent', async () => {
      const body = async () => (await ask('preroute', '/cached-later')).body
      await expect.poll(async () => new Set([await body(), await body()]).size).toBe(1)
      expect((await ask('preroute', '/cached-later')).status).toBe(200)
    })

    test('an answer with immutable headers gets the new ones', async () => {
      expect(Object.keys(await ask('preroute', '/fetched'))).toEqual(
        expect.arrayContaining(['etag', 'x-request-id']),
      )
    })

    test('a WebSocket passes through', async () => {
      expect(await echoOverWebSocket(it.port, '/old/through/socket', 'hi')).toBe('hi')
      await seen().toContainEqual(['GET', '/through/socket', 'websocket', 101])
    })

    test('an upgrade that comes after a timeout leaves the server serving', async () => {
      await expect(echoOverWebSocket(it.port, '/late-socket', 'hi')).rejects.toHaveProperty(
        'type',
        'error',
      )
      // workerd drops the work with the answer.
      if (runtime !== 'workerd') await seen().toContain('too late')
      expect(await echoOverWebSocket(it.port, '/through/socket', 'hi')).toBe('hi')
    })

    test.runIf(runtime === 'workerd')('a header alone still has workerd compress', async () => {
      expect(await ask('preroute', '/labelled', having(GZIP))).toMatchObject({ layers: 1 })
    })

    test('an event stream passes through, and so does its end', async () => {
      const outgoing = open(it.port, '/through/events', having(GZIP)).end()
      const [incoming] = await once(outgoing, 'response')
      let text = ''
      for await (const chunk of incoming) {
        text += chunk
        if (text.includes('data: first')) incoming.socket.resetAndDestroy()
        if (text.includes('data: first')) break
      }
      await seen().toContain('unsubscribed')
    })
  })
})

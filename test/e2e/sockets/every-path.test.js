// A smoke test, which `npm run test:oldest` runs on the oldest versions too.
import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { entries } from '../../../scripts/entries.js'
import { OLDEST_COMPATIBILITY_DATE, root, SERVERS } from '../../../scripts/tools.js'
import { send } from '../../support/http.js'
import { serving } from '../../support/serving.js'

const APP = 'test/e2e/apps/every-path.js'
const FORM = { 'content-type': 'application/x-www-form-urlencoded' }
const read = (file) => readFileSync(root + file, 'utf8')

test('the app imports every path', () => {
  for (const path of Object.keys(entries)) expect(read(APP)).toContain(`'preroute${path.slice(1)}'`)
})

test('the oldest versions that are tested are those of engines and of the README', () => {
  const tested = JSON.parse(read('test/oldest/package.json')).devDependencies
  const ranges = Object.entries(tested).map(([name, version]) => [name, `>=${version}`])
  expect(JSON.parse(read('package.json')).engines).toEqual(Object.fromEntries(ranges))
  for (const version of [...Object.values(tested), OLDEST_COMPATIBILITY_DATE]) {
    expect(read('README.md')).toContain(version)
  }
})

describe.each(SERVERS)('on %s', (runtime) => {
  const it = serving(runtime, APP, { PUBLIC: `${root}worker/public` })

  test.each([
    ['/toml', {}, '200 all'],
    ['/csv', {}, '308 /notes/1'],
    ['/apache/a', {}, '301 http://127.0.0.1:'],
    ['/nginx/a', {}, '301 http://127.0.0.1:'],
    ['/endpoint', {}, '200 204 /ping/{id}'],
    ['/hono', {}, '201 {"requestId":"r"}'],
    ['/socket', {}, '426 HttpError: Connect with '],
    ['/stale-site', {}, '500 TypeError: .preroute/site.js is from another version'],
    ['/livez', {}, '200 {"status":"ok"}'],
    ['/v1/notes/%C3%A9', {}, '200 /notes/%C3%A9 127.0.0.1'],
    ['/note.php?id=7', {}, '200 /notes/7 127.0.0.1'],
    ['/moved?id=7', {}, '301 /notes/7?id=7'],
    [
      '/notes/1',
      { method: 'POST', headers: FORM, body: '_method=PUT&text=a' },
      '200 {"form":{"text":"a"}}',
    ],
    ['/notes/1', { method: 'PUT', headers: FORM, body: 'a'.repeat(101) }, '413 '],
    ['/notes/1', { method: 'PUT', headers: { 'sec-fetch-site': 'cross-site' } }, '403 '],
    ['/session', {}, '200 é'],
    ['/limited', {}, '200 127.0.0.1'],
    ['/limited', {}, '429 '],
    ['/itty/7', {}, '200 {"id":"7"}'],
    ['/private', { auth: 'a:b' }, '200 a'],
    ['/up/say?location=/up/next&set-cookie=a%3D1', {}, '302 /up/next'],
    ['/check', {}, '200 ["method-changing-redirect","method-changing-redirect"]'],
    ['/explain', {}, '200 The route GET /notes/:id serves it'],
    ['/inspector', {}, '200 <!doctype html>'],
    ['/docs', {}, '307 /docs/'],
    ['/style.css', {}, '200 :root'],
    ['/refused', {}, '200 X-A: €'],
    ['/error', {}, '500 SyntaxError'],
  ])('%s %j', async (path, options, expected) => {
    const { status, headers, text } = await send(it.server.front, path, options)
    expect(`${status} ${headers.location ?? text}`.slice(0, expected.length)).toBe(expected)
  })

  test('the host is redirected', async () => {
    const { headers } = await send(it.port, '/a', { headers: { host: 'www.test' } })
    expect([headers.location, headers['x-frame-options']]).toEqual(['http://test/a', 'SAMEORIGIN'])
  })
})

// Runs check, explain, verify and serve on Node, Deno and Bun.
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { runtimeBin } from '../../../scripts/tools.js'
import { argsOn, placesIn, preroute, siteMaker } from '../../support/command.js'
import { fill } from '../../support/folders.js'
import { send } from '../../support/http.js'
import { freePort, startProcess } from '../../support/servers.js'

const site = siteMaker()

const SITE = {
  'netlify.toml': '[build]\npublish = "public"',
  'public/index.html': 'home',
  'public/de.html': 'de',
  'public/_redirects': '/start /de 302 Language=de\n/old /de 301\n/a /b\n/b /a\n',
  'map.xml.gz': gzipSync(
    '<urlset><url><loc>https://a.test/old</loc></url><url><loc>https://a.test/none</loc></url></urlset>',
  ),
}

// An app as it would be written for wrangler, in a folder where preroute is not installed.
const APP = {
  'src/app.ts': `import { DurableObject } from 'cloudflare:workers'
    import { Router } from 'preroute'
    import { serveFiles, staticFiles } from 'preroute/files'
    import { redirectsFile } from 'preroute/redirects-file'
    import { rewrite } from 'preroute/rewrite'
    import { vercelJson } from 'preroute/vercel'
    import rules from '../public/_redirects'
    import config from './vercel.json'
    import { greeting } from './words'

    export class Room extends DurableObject {}
    console.log('Starting')
    setInterval(() => {}, 1000)

    const files = staticFiles({ directory: new URL('../public', import.meta.url), binding: 'ASSETS' })
    const app = new Router<{ A: string }>()
      .pre(redirectsFile(rules, { dialect: 'netlify', files }), vercelJson(config, { files }))
      .pre(rewrite({ rules: [{ pattern: '^/v1/hello$', replacement: '/gone' }] }))
      .post('/hello', () => new Response(greeting))
      .notFound(serveFiles(files))
    export default { fetch: app.fetch, scheduled() {} }`,
  'src/words.ts': 'export enum Kind { A }\nexport const greeting: string = "Hello"',
  'src/vercel.json': '{\n"redirects": [\n{ "source": "/v", "destination": "/gone" }\n]}',
}

describe.each(['node', 'deno', 'bun'])('on %s', (runtime) => {
  const run = (cwd, words) => preroute(cwd, words, { runtime })

  async function serving(cwd, path, use) {
    const port = await freePort()
    const args = argsOn(runtime, ['serve', path, '--port', port])
    const server = await startProcess(runtimeBin(runtime), args, port, { cwd })
    await use(server).finally(server.stop)
  }

  test('check, explain and verify read a folder', async () => {
    const folder = site(SITE)
    expect(placesIn(await run(folder, 'check --json'))).toEqual([
      'public/_redirects:3 redirect-loop',
    ])
    const explained = await run(folder, [
      'explain',
      '/start',
      '-X',
      'head',
      '-H',
      'Accept-Language: de',
    ])
    expect(explained.out).toMatch(
      /^HEAD https:\/\/localhost\/start\n.*line 1.*\n302 .* to \/de\n\nHEAD https:\/\/localhost\/de\n/,
    )
    const verified = await run(folder, 'verify map.xml.gz --json')
    expect([verified.status, verified.json().counts]).toEqual([1, { arrived: 1, lost: 1 }])
  })

  test("check reports a module's findings at their lines in the files that it imports", async () => {
    const result = await run(site({ ...SITE, ...APP }), 'check src/app.ts --json')
    expect([result.status, placesIn(result)]).toEqual([
      1,
      [
        'public/_redirects:3 redirect-loop',
        'src/app.ts:18 unserved-rewrite',
        'src/vercel.json:3 dead-target',
      ],
    ])
  })

  test('serve logs, reloads, and keeps the last good rules', async () => {
    const folder = site(SITE)
    await serving(folder, '.', async ({ port, log }) => {
      const targetOf = async (path) => (await send(port, path)).headers.location
      const logged = (text) => expect.poll(log, { timeout: 10_000 }).toContain(text)
      expect([(await send(port, '/')).text, await targetOf('/old')]).toEqual(['home', '/de'])
      await logged('301 GET /old → /de\n    netlifyToml: _redirects line 2: /old /de 301')
      expect((await send(port, '/_preroute?url=/old')).text).toContain(
        'public/_redirects:3: The redirects never end',
      )
      expect((await send(port, '/_preroute', { headers: { host: 'other.test' } })).status).toBe(404)

      fill(folder, { 'public/_redirects': '/old /new\n/broken\n' })
      await logged('public/_redirects:2: invalid-rule')
      await logged('the last good rules stay')
      expect(await targetOf('/old')).toBe('/de')
      fill(folder, { 'public/_redirects': '/old /new\n', 'public/_headers': '/*\n  X-New: 1' })
      await logged('Reloaded')
      expect((await send(port, '/old')).headers).toMatchObject({ location: '/new', 'x-new': '1' })

      const second = await run(folder, `serve --port ${port}`)
      expect([second.status, second.err]).toEqual([2, expect.stringContaining('it is in use')])
    })
  })

  test('serve reloads a module', async () => {
    const folder = site({ ...SITE, ...APP })
    await serving(folder, 'src/app.ts', async ({ port, log }) => {
      const greeting = async () => (await send(port, '/hello', { method: 'POST' })).text
      expect(await greeting()).toBe('Hello')
      fill(folder, { 'src/words.ts': 'export const greeting = ' })
      await expect
        .poll(log, { timeout: 10_000 })
        .toMatch(/src\/words.ts:1: .*last good rules stay/s)
      fill(folder, { 'src/words.ts': 'export const greeting = "Hi"' })
      await expect.poll(greeting, { timeout: 10_000 }).toBe('Hi')
      expect(log()).toContain('200 POST /hello [/hello]')
    })
  })
})

// A small site from Vercel and one from Netlify, each run from its manual's own lines.
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import {
  bin,
  COMPATIBILITY_DATE,
  RUNTIMES,
  runtimeBin,
  scratchInProject,
  wantsOldest,
} from '../../../scripts/tools.js'
import { codeBlocks, pageText } from '../../support/docs.js'
import { fill } from '../../support/folders.js'
import { send } from '../../support/http.js'
import { startOrigin } from '../../support/origin.js'
import { freePort, remove, startProcess } from '../../support/servers.js'

const scratch = scratchInProject('platforms')
afterAll(() => remove(scratch))

const PAGES = ['/index.html', '/about.html', '/docs/index.html', '/app/main.js', '/404.html']

const WRANGLER = `name = "site"
compatibility_date = "${COMPATIBILITY_DATE}"
[assets]
directory = "public"
binding = "ASSETS"
html_handling = "none"
run_worker_first = true`

const vercelFiles = (upstream) => ({
  '/vercel.json': JSON.stringify({
    cleanUrls: true,
    trailingSlash: false,
    redirects: [
      { source: '/old/:a*/x/:b*', destination: '/new/:b*/:a*' },
      {
        source: '/about',
        has: [{ type: 'cookie', key: 'beta' }],
        destination: '/beta',
        permanent: false,
      },
    ],
    headers: [{ source: '/(.*)', headers: [{ key: 'X-Site', value: 'all' }] }],
    rewrites: [
      { source: '/api/:rest*', destination: `${upstream}/v1/:rest*` },
      { source: '/app/(.*)', destination: '/index.html' },
    ],
  }),
})

const netlifyFiles = (upstream) => ({
  '/_redirects': '/old/* /new/:splat 302',
  '/_headers': '/*\n  X-Site: file\n  X-File: 1',
  '/netlify.toml': `[build]
publish = "public"
[[redirects]]
from = "/old/*"
to = "/never"
[[redirects]]
from = "/about"
to = "/beta"
force = true
conditions = { Cookie = ["beta"] }
[[redirects]]
from = "/api/*"
to = "${upstream}/v1/:splat"
status = 200
headers = { X-From = "toml" }
[[redirects]]
from = "/app/*"
to = "/index.html"
status = 200
[[headers]]
for = "/*"
values = { X-Site = "all" }`,
})

async function start(runtime, cwd) {
  const port = await freePort()
  fill(cwd, {
    '/bun.js': `import app from './app.js'\nBun.serve({ hostname: '127.0.0.1', port: ${port}, fetch: app.fetch })`,
  })
  const args = {
    workerd: [
      'dev',
      'app.js',
      '--config=wrangler.toml',
      '--ip=127.0.0.1',
      `--port=${port}`,
      `--inspector-port=${await freePort()}`,
    ],
    deno: [
      'serve',
      '--allow-net=127.0.0.1',
      '--allow-read=public',
      ...(wantsOldest ? ['--unstable-raw-imports'] : []),
      '--host=127.0.0.1',
      `--port=${port}`,
      'app.js',
    ],
    bun: ['bun.js'],
  }
  const command = runtime === 'workerd' ? bin('wrangler') : runtimeBin(runtime)
  return startProcess(command, args[runtime], port, { cwd })
}

const COMMON = {
  '/': '200 /index.html',
  '/about': '200 /about.html',
  '/app/main.js': '200 /app/main.js',
  '/app/a/b': '200 /index.html',
  '/nothing': '404 /404.html',
}

const SITES = [
  {
    name: 'vercel',
    filesFor: vercelFiles,
    outcomes: {
      '/about.html?a=1': '308 /about?a=1',
      '/docs': '200 /docs/index.html',
      '/docs/': '308 /docs',
      '/old/a/b/x/c': '308 /new/c/a/b',
    },
    withCookie: 307,
  },
  {
    name: 'netlify-toml',
    filesFor: netlifyFiles,
    outcomes: {
      '/about.html': '200 /about.html',
      '/docs': '301 /docs/',
      '/docs/': '200 /docs/index.html',
      '/old/a?b=1': '302 /new/a?b=1',
    },
    withCookie: 301,
    sendsOn: { 'x-from': 'toml' },
  },
]

describe.each(SITES)('the site of $name', ({ name, filesFor, outcomes, withCookie, sendsOn }) => {
  describe.each(RUNTIMES)('on %s', (runtime) => {
    let [origin, server] = []
    beforeAll(async () => {
      origin = await startOrigin()
      const folder = fill(join(scratch, `${name}-${runtime}`), {
        ...Object.fromEntries(PAGES.map((path) => [`/public${path}`, path])),
        ...filesFor(origin.url),
        '/wrangler.toml': WRANGLER,
        '/app.js': codeBlocks(`docs/reference/${name}.md`)[0].code,
      })
      server = await start(runtime, folder)
    })
    afterAll(async () => {
      await server?.stop()
      origin.stop()
    })

    test('serves its pages and redirects', async () => {
      for (const [path, outcome] of Object.entries({ ...COMMON, ...outcomes })) {
        const { status, headers, text } = await send(server.port, path)
        expect(`${status} ${headers.location ?? text}`, path).toBe(outcome)
        if (status === 200) expect(headers['x-site'], path).toBe('all')
      }
      const beta = await send(server.port, '/about', { headers: { cookie: 'beta=1' } })
      expect([beta.status, beta.headers.location]).toEqual([withCookie, '/beta'])
    })

    test('proxies a request with its body', async () => {
      const { text } = await send(server.port, '/api/echo?a=1', { method: 'POST', body: 'hello' })
      expect(JSON.parse(text)).toMatchObject({
        method: 'POST',
        url: '/v1/echo?a=1',
        bytes: 5,
        headers: sendsOn ?? {},
      })
    })
  })
})

describe.each(RUNTIMES)('bulk redirects and proxyTimeout of vercelJson on %s', (runtime) => {
  let [origin, server] = []
  beforeAll(async () => {
    origin = await startOrigin()
    const { code } = codeBlocks('docs/reference/vercel.md').find(
      ({ heading }) => heading === 'Bulk redirects',
    )
    const folder = fill(join(scratch, `bulk-${runtime}`), {
      '/vercel.json': JSON.stringify({
        bulkRedirectsPath: 'redirects.csv',
        cleanUrls: true,
        rewrites: [{ source: '/slow', destination: `${origin.url}/wait` }],
      }),
      '/redirects.csv': /```csv\n(.*?)```/s
        .exec(pageText('docs/reference/vercel.md'))[1]
        .concat('/é.html,/b'),
      '/wrangler.toml': `name = "bulk"
compatibility_date = "${COMPATIBILITY_DATE}"
rules = [{ type = "Text", globs = ["**/*.csv"] }]`,
      '/app.js': code.replace('{ bulkRedirects }', '{ bulkRedirects, proxyTimeout: 50 }'),
    })
    server = await start(runtime, folder)
  })
  afterAll(async () => {
    await server?.stop()
    origin.stop()
  })

  test.each([
    ['/Old-Page?ref=mail', 'site.test', 308, '/new-page'],
    ['/sale?ref=mail', 'old.example.com', 307, 'https://example.com/offers?ref=mail'],
    ['/sale', 'site.test', 404, undefined],
    ['/%c3%a9.html', 'site.test', 307, '/b'],
    ['/slow', 'site.test', 504, undefined],
  ])('%s on %s gets %i', async (path, host, status, location) => {
    const response = await send(server.port, path, { headers: { host } })
    expect([response.status, response.headers.location]).toEqual([status, location])
  })
})

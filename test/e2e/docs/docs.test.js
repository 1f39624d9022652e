import { randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { HTTPException } from 'hono/http-exception'
import { SignJWT } from 'jose'
import { fromHono } from 'preroute/hono'
import { afterAll, describe, expect, test } from 'vitest'
import {
  bin,
  COMPATIBILITY_DATE,
  RUNTIMES,
  root,
  scratchInProject,
} from '../../../scripts/tools.js'
import { headerOf, jsonOf, ok, statusOf, textOf } from '../../support/apps.js'
import { codeBlocks, GUIDES, PAGES, pageText } from '../../support/docs.js'
import { send } from '../../support/http.js'
import { bundle, freePort, remove, startProcess, startWorkers } from '../../support/servers.js'
import { typeErrors } from '../../support/typecheck.js'

const folder = scratchInProject('docs')
afterAll(() => remove(folder))

// What the shorter examples take for granted.
const GIVEN = `
interface Env { API_TOKEN: string; FILES: { fetch(request: Request): Promise<Response> } }
declare const app: import('preroute').Router<Env>
declare const env: Env
declare const development: boolean
declare module '*/_redirects' { const text: string; export default text }
declare module '*/_headers' { const text: string; export default text }
declare module '*/netlify.toml' { const text: string; export default text }
declare module '*.csv' { const file: string | Uint8Array; export default file }
declare module '*/vercel.json' { const config: object; export default config }
declare module '*/caddy.json' { const config: object; export default config }
declare module '*/.preroute/site.js' { export const withSite: import('preroute/site').BuiltSite['withSite'] }
declare const files: import('preroute/files').Files`

function save(name, text) {
  const file = join(folder, name)
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, text)
  return file
}

function saveBlock(page, heading) {
  const { code } = codeBlocks(page).find((block) => block.heading === heading)
  return save(`${heading.replace(/\W+/g, '-')}.ts`, code)
}

/** A block that is one file of several says so in its first line. */
function fileNamedIn(code) {
  const [, name] = /^\/\/ ([\w-]+\.ts)\n/.exec(code) ?? []
  return name && `files/${name}`
}

const appAt = async (heading, page = 'docs/reference/recipes.md') =>
  (await import(saveBlock(page, heading))).default

async function withServer(runtime, file, use) {
  const port = await freePort()
  save(
    'on-loopback.ts',
    `import app from '${file}'\nBun.serve({ hostname: '127.0.0.1', port: ${port}, fetch: app.fetch })`,
  )
  const wrangler = [
    'dev',
    file,
    '--config=wrangler.toml',
    `--port=${port}`,
    '--ip=127.0.0.1',
    `--inspector-port=${await freePort()}`,
  ]
  const args = {
    workerd: wrangler,
    deno: ['serve', '--host=127.0.0.1', `--port=${port}`, file],
    bun: ['on-loopback.ts'],
  }
  const server = await startProcess(
    bin(runtime.replace('workerd', 'wrangler')),
    args[runtime],
    port,
    { cwd: folder },
  )
  await use(port).finally(server.stop)
}

const WRANGLER = `name = "docs"\ncompatibility_date = "${COMPATIBILITY_DATE}"\n`

test('all code in the reference type-checks', () => {
  const pages = PAGES.filter((page) => !GUIDES.includes(page))
  const files = pages
    .flatMap((page) => codeBlocks(page))
    .map(({ code }, i) => save(fileNamedIn(code) ?? `block-${i}.ts`, `${code}\nexport {}`))
  expect(files.length).toBeGreaterThan(15)
  expect(typeErrors([save('given.d.ts', GIVEN), ...files])).toBe('')
})

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  for (const [, path, anchor] of pageText(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
    const target = path ? join(dirname(page), path) : page
    expect(existsSync(root + target), target).toBe(true)
    if (!anchor) continue
    const headings = pageText(target).match(/(?<=^#+ ).*/gm)
    expect(
      headings.map((it) =>
        it
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      ),
    ).toContain(anchor)
  }
})

test('the index lists every page', () => {
  const unlisted = PAGES.filter((page) => !page.endsWith('README.md')).filter(
    (page) => !pageText('docs/README.md').includes(`(${page.slice('docs/'.length)})`),
  )
  expect(unlisted).toEqual([])
})

test('the page of exports has every path and name, and no other path', () => {
  const paths = [...pageText('api-report.txt').matchAll(/^(preroute[\w/-]*): (.*)$/gm)]
  const [core, others] = pageText('docs/reference/exports.md').split('## The other import paths')
  const rows = others.match(/^\| \[`.*/gm)
  expect(rows).toHaveLength(paths.length - 1)
  for (const [, path, names] of paths) {
    const text = path === 'preroute' ? core : rows.find((row) => row.includes(`\`${path}\``))
    for (const name of names.split(', ')) expect(text, path).toContain(`\`${name}\``)
  }
})

test("the README's app answers as the README says", async () => {
  const app = await appAt('Run an app', 'README.md')
  expect(pageText('README.md')).toContain(`\n${await textOf(app.request('/api/v1/users/7'))}`)
})

test('the app in several files answers', async () => {
  const files = codeBlocks('docs/reference/apps.md').map(({ code }) =>
    save(fileNamedIn(code), code),
  )
  const { default: app } = await import(files.at(-1))
  const ask = (path, init) => app.request(path, init, { API_TOKEN: 't' })
  const post = { method: 'POST', body: 'Hi', headers: { authorization: 'Bearer t' } }
  expect(await statusOf(ask('/articles/hello/comments', post))).toBe(201)
  expect(await jsonOf(ask('/articles/hello/comments'))).toEqual(['First', 'admin: Hi'])
  expect(await statusOf(ask('/admin/me'))).toBe(401)
})

test('the withEnv example has its value', async () => {
  const app = await appAt('Settings on every runtime', 'docs/reference/runtimes.md')
  expect(await textOf(app.request('/', {}, { GREETING: 'Hi' }))).toMatch(/^Hi, /)
})

test('the cookie examples remember a theme and a user', async () => {
  const env = { SECRET: 'a secret' }
  async function revisit(heading, postPath, getPath) {
    const app = await appAt(heading, 'docs/reference/cookies.md')
    const header = await headerOf(app.request(postPath, { method: 'POST' }, env), 'set-cookie')
    return textOf(app.request(getPath, { headers: { cookie: header.split(';')[0] } }, env))
  }
  expect(await revisit('Cookies', '/theme/a;b', '/')).toBe('a;b')
  expect(await revisit('Signed cookies', '/guests', '/me')).toMatch(/^Guest [\da-f-]{36}$/)
})

test('the Node entry serves an app, with the address of its client', async () => {
  const port = await freePort()
  const { code } = codeBlocks('docs/reference/runtimes.md').find(
    ({ heading }) => heading === 'Node',
  )
  const file = save('on-node.ts', code.replace('8787', port))
  const server = await startProcess(bin('node'), [file], port)
  const answer = await send(port, '/', { localAddress: '127.0.0.2' }).finally(server.stop)
  expect(answer.text).toBe('Hello, 127.0.0.2')
})

test('an old URL with a query is rewritten or redirected', async () => {
  const app = await appAt('Matching a query', 'docs/reference/steps.md')
  expect(await textOf(app.request('/note.php?id=7'))).toBe('Note 7')
  expect(await headerOf(app.request('/show.php?id=7'), 'location')).toBe('/notes/7')
})

test('a problem has the id of its request', async () => {
  const app = await appAt('Adding a request id', 'docs/reference/responses.md')
  expect((await jsonOf(app.request('/missing'))).requestId).toHaveLength(36)
})

test("a migrated app can keep Hono's responses", async () => {
  const app = await appAt('Keeping the old behaviour', 'docs/reference/migrating.md')
  const logIn = (_c, _next) => Promise.reject(new HTTPException(401, { message: 'Log in' }))
  const validator = (c, _next) => c.json({ bad: ['slot'] }, 422)
  app.get('/me', fromHono(logIn), ok).post('/slots', fromHono(validator), ok)
  expect(await jsonOf(app.request('/me'))).toEqual({ error: 'Log in' })
  expect(await jsonOf(app.request('/slots', { method: 'POST' }))).toEqual({ bad: ['slot'] })
  expect(await statusOf(app.request('/slots'))).toBe(404)
  expect(await statusOf(app.request('/me/'))).toBe(404)
})

test("itty-router's cors covers a preflight and a response", async () => {
  const app = await appAt("itty-router's cors and finally", 'docs/reference/migrating.md')
  const origin = 'https://shop.example'
  for (const method of ['OPTIONS', 'GET']) {
    const response = app.request('/notes', { method, headers: { origin } })
    expect(await headerOf(response, 'access-control-allow-origin')).toBe(origin)
  }
})

test.each(['Deno', 'Bun'])('%s finishes a running request after SIGTERM', async (runtime) => {
  const port = await freePort()
  const { code } = codeBlocks('docs/reference/runtimes.md', 'js').find((block) =>
    block.code.startsWith(`// On ${runtime}`),
  )
  save(
    'shutdown/app.ts',
    `import { Router } from 'preroute'
    export default new Router().get('/slow', async () => {
      process.kill(process.pid, 'SIGTERM')
      await new Promise((resolve) => setTimeout(resolve, 200))
      return new Response('Finished')
    })`,
  )
  const file = save('shutdown/main.js', code.replace('8787', port))
  const args = runtime === 'Deno' ? ['run', '-A', file] : [file]
  const server = await startProcess(bin(runtime.toLowerCase()), args, port)
  expect((await send(port, '/slow').finally(server.stop)).text).toBe('Finished')
})

test.each(['deno', 'bun'])('%s serves on a Unix socket', async (runtime) => {
  const [port, socketPath] = [await freePort(), join(tmpdir(), `preroute-${randomUUID()}.sock`)]
  // The port only tells that it has started.
  const places = [`{ path: '${socketPath}' }`, `{ hostname: '127.0.0.1', port: ${port} }`]
  const listen = (place) =>
    runtime === 'deno'
      ? `Deno.serve(${place}, app.fetch)`
      : `Bun.serve({ ...${place.replace('path', 'unix')}, fetch: app.fetch })`
  const file = save(
    `unix-${runtime}.js`,
    `import { Router } from 'preroute'
    const app = new Router().get('/hello', (c) => new Response(c.url + ' ' + c.clientIp))
    ${places.map(listen).join('\n')}`,
  )
  const server = await startProcess(
    bin(runtime),
    runtime === 'deno' ? ['run', '-A', file] : [file],
    port,
  )
  const sent = send(undefined, '/hello?q', { socketPath, headers: { host: 'a.test' } })
  const { text } = await sent.finally(server.stop).finally(() => remove(socketPath))
  expect(text).toBe('http://a.test/hello?q undefined')
})

test.each(RUNTIMES)('a _redirects file is imported on %s', (runtime) => {
  save('_redirects', '/old /new')
  save('wrangler.toml', WRANGLER)
  return withServer(
    runtime,
    saveBlock('docs/reference/redirects-file.md', '`_redirects` files'),
    async (port) => {
      expect((await send(port, '/old')).headers.location).toBe('/new')
    },
  )
})

test('the R2 source serves a real bucket, with ranges', async () => {
  const script = bundle(
    save(
      'r2-app.ts',
      `import { Router } from 'preroute'
      import { serveFiles } from 'preroute/files'
      import { r2 } from '${saveBlock('docs/reference/files.md', 'Other sources')}'
      export default new Router()
        .put('/a.txt', (c) => c.env.BUCKET.put('a.txt', '0123').then(() => new Response()))
        .get('/*', serveFiles(r2))`,
    ),
  )
  const server = await startWorkers({ script, r2Buckets: ['BUCKET'] })
  try {
    await send(server.port, '/a.txt', { method: 'PUT' })
    const asks = [{}, { range: 'bytes=1-2' }].map((headers) =>
      send(server.port, '/a.txt', { headers }),
    )
    expect((await Promise.all(asks)).map(({ text }) => text)).toEqual(['0123', '12'])
  } finally {
    await server.stop()
  }
})

describe('recipes', () => {
  test('the SPA fallback, with a real assets binding', () => {
    save('public/index.html', '<p>The shell')
    save('public/app.js', 'start()')
    save('public/about.html', '<p>About')
    save(
      'wrangler.toml',
      WRANGLER + /```toml\n(.*?)```/s.exec(pageText('docs/reference/files.md'))[1],
    )
    return withServer(
      'workerd',
      saveBlock('docs/reference/recipes.md', 'SPA fallback'),
      async (port) => {
        const page = { headers: { accept: 'text/html' } }
        for (const path of ['/', '/orders/7?tab=a']) {
          expect(await send(port, path, page)).toMatchObject({ status: 200, text: '<p>The shell' })
        }
        expect((await send(port, '/about', page)).text).toBe('<p>About')
        expect((await send(port, '/app.js')).text).toBe('start()')
        expect([
          (await send(port, '/gone.js')).status,
          (await send(port, '/api/none', page)).status,
        ]).toEqual([404, 404])
      },
    )
  })

  test("with the recipe's assets block, a guard covers an existing file", () => {
    save('public/secret.txt', 'secret')
    save(
      'wrangler.toml',
      WRANGLER + /```toml\n(.*?)```/s.exec(pageText('docs/reference/files.md'))[1],
    )
    const guarded = `import { Router } from 'preroute'
      export default new Router().pre(() => new Response('guard', { status: 403 }))`
    return withServer('workerd', save('guarded.ts', guarded), async (port) => {
      expect((await send(port, '/secret.txt')).text).toBe('guard')
    })
  })

  test('clean URLs', async () => {
    const app = await appAt('Clean URLs')
    const pages = ['/about.html', '/docs/index.html', '/index.html'].map((path) =>
      textOf(app.request(path)),
    )
    expect(await Promise.all(pages)).toEqual(['about', 'docs', 'home'])
    const clean = ['/about', '/docs', '/docs/', '/'].map((path) => textOf(app.request(path)))
    expect(await Promise.all(clean)).toEqual(['about', 'docs', 'docs', 'home'])
  })

  test('the API gateway', async () => {
    const env = { USERS: { fetch: ({ url }) => new Response(url) } }
    expect(await textOf((await appAt('API gateway')).request('/users/7?a', {}, env))).toBe(
      'http://localhost/7?a',
    )
  })

  test('normalised queries', async () => {
    const app = await appAt('Normalised queries')
    expect(await textOf(app.request('/find?utm_source=x&q=a%20b&page=2'))).toBe(
      '?page=2&search=a+b',
    )
  })

  test('JWT', async () => {
    const app = await appAt('JWT with jose')
    const claims = new SignJWT({ sub: '7', aud: 'api' }).setProtectedHeader({ alg: 'HS256' })
    const headers = {
      authorization: `Bearer ${await claims.sign(new TextEncoder().encode('right'))}`,
    }
    expect(await jsonOf(app.request('/me', { headers }, { JWT_SECRET: 'right' }))).toEqual({
      id: '7',
    })
    expect(await statusOf(app.request('/me', { headers }, { JWT_SECRET: 'other' }))).toBe(401)
  })

  test('redirects in KV', async () => {
    const script = bundle(saveBlock('docs/reference/recipes.md', 'Redirects in Workers KV'))
    const server = await startWorkers({ script, kvNamespaces: ['REDIRECTS'] })
    try {
      const store = await server.miniflare.getKVNamespace('REDIRECTS')
      await store.put('/caf%C3%A9', '/coffee#menu')
      await store.put('/b', 'https://other.test/?b')
      const answers = await Promise.all(
        ['/caf%c3%a9?a', '/b?a', '/none', `/${'a'.repeat(600)}`].map((path) =>
          send(server.port, path),
        ),
      )
      expect(answers.map(({ status, headers }) => headers.location ?? status)).toEqual([
        '/coffee?a#menu',
        'https://other.test/?b',
        404,
        404,
      ])
    } finally {
      await server.stop()
    }
  })

  test('tenants', async () => {
    const app = await appAt('Tenants by subdomain')
    expect(await textOf(app.request('https://a.example.com/'))).toBe('Welcome to a')
    expect(await textOf(app.request('https://example.com/'))).toBe('Sign up')
    for (const path of ['/orders/7', '/../../tenants/b/../../orders/7']) {
      expect(await jsonOf(app.request(`https://A.example.com.:8443${path}`))).toEqual({
        tenant: 'a',
        id: '7',
      })
    }
    for (const host of ['a.example.com', 'www.example.com', 'b.example.com.other.test']) {
      expect(await statusOf(app.request(`https://${host}/tenants/b/orders/7`))).toBe(404)
    }
  })
})

// Outside tools read our documents: a generator of clients, and a documentation page.
import { execFileSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { bin, quietEnv, root, scratchInProject } from '../../scripts/tools.js'
import { launchBrowser } from '../support/browser.js'
import { codeBlocks } from '../support/docs.js'
import { startExample } from '../support/example.js'
import { send } from '../support/http.js'
import { remove, serve } from '../support/servers.js'
import { typeErrors } from '../support/typecheck.js'

const TOOLS = `${root}test/clients`
const folder = scratchInProject('openapi')
const run = (command, args, cwd) =>
  execFileSync(command, args, { cwd, env: quietEnv, encoding: 'utf8' })

// Swagger UI has an install script that reports its use.
beforeAll(() => run('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund'], TOOLS))
afterAll(() => remove(folder))

const CALLER = `import createClient from 'openapi-fetch'
import type { components, paths } from './api.d.ts'

const client = createClient<paths>({ baseUrl: 'ORIGIN' })
const added = await client.POST('/api/v2/notes', { body: { text: 'a & b' } })
const note: components['schemas']['Note'] | undefined = added.data
const params = { path: { id: note?.id ?? '' } }
const listed = await client.GET('/api/v2/notes', { params: { query: { containing: '&', limit: 1 } } })
const removed = await client.DELETE('/api/v2/notes/{id}', { params })
const missing = await client.GET('/api/v2/notes/{id}', { params })
// @ts-expect-error The text is no string.
const refused = await client.POST('/api/v2/notes', { body: { text: 7 } })

console.log(JSON.stringify([
  listed.data?.map(({ text }) => text),
  removed.response.status,
  missing.error?.error,
  typeof refused.error === 'object' && refused.error.issues[0]?.path,
]))`

test('a client that is generated from its document calls the example', async () => {
  const example = await startExample('workerd')
  try {
    writeFileSync(`${folder}/api.json`, (await send(example.port, '/api/v2/openapi.json')).text)
    run(`${TOOLS}/node_modules/.bin/openapi-typescript`, ['api.json', '-o', 'api.d.ts'], folder)
    writeFileSync(`${folder}/caller.ts`, CALLER.replace('ORIGIN', example.origin))
    expect(typeErrors([`${folder}/caller.ts`])).toBe('')
    const results = JSON.parse(run(bin('node'), ['caller.ts'], folder))
    expect(results).toEqual([['a & b'], 204, 'No such note', ['text']])
  } finally {
    await example.stop()
  }
})

/** The manual's app, with Swagger UI from the same server in place of the CDN. */
function saveManualsApp() {
  const { version } = JSON.parse(readFileSync(`${TOOLS}/node_modules/swagger-ui-dist/package.json`))
  const [api, server] = codeBlocks('docs/reference/endpoints.md').map(({ code }) => code)
  const [{ code }] = codeBlocks('docs/reference/openapi.md')
  const local = code.replace(`https://cdn.jsdelivr.net/npm/swagger-ui-dist@${version}`, '')
  expect(local).not.toContain('https:')
  const main = `import { serveFiles, staticFiles } from 'preroute/files'
    import app from './notes-docs.ts'
    export default app.notFound(serveFiles(staticFiles({ directory: PUBLIC })))`
  const files = { 'notes-api': api, 'notes-server': server, 'notes-docs': local, main }
  for (const [name, text] of Object.entries(files)) writeFileSync(`${folder}/${name}.ts`, text)
  return `${folder}/main.ts`
}

test("the manual's documentation page lists the endpoints, and calls one", async () => {
  const PUBLIC = `${TOOLS}/node_modules/swagger-ui-dist`
  const server = await serve('bun', saveManualsApp(), { PUBLIC })
  const browser = await launchBrowser()
  try {
    const page = await browser.newPage()
    const elsewhere = []
    await page.route(
      (url) => url.origin !== server.origin,
      (route) => elsewhere.push(route.request().url()) && route.abort(),
    )
    await page.goto(`${server.origin}/docs`)
    await page.locator('.opblock-get .opblock-summary-control').click()
    expect(await page.locator('.opblock-summary-method').allInnerTexts()).toEqual(['GET', 'PUT'])
    expect(await page.locator('.opblock-put .authorization__btn').count()).toBe(1)
    await page.getByRole('button', { name: 'Try it out' }).click()
    await page.getByPlaceholder('id').fill('7')
    await page.getByRole('button', { name: 'Execute' }).click()
    expect(await page.locator('.live-responses-table').innerText()).toContain('No such note')
    expect(elsewhere).toEqual([])
  } finally {
    await Promise.all([browser.close(), server.stop()])
  }
})

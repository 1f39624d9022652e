// What only a folder on the disk has.
import { rmSync, symlinkSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { Router } from 'preroute'
import { serveFiles, staticFiles } from 'preroute/files'
import { afterAll, expect, test } from 'vitest'
import { fill } from '../support/folders.js'
import { remove, scratchFolder } from '../support/servers.js'
import { outcomeOf, selfNamed } from '../support/sites.js'

const scratch = scratchFolder()
afterAll(() => remove(scratch))

const folderOf = (name, contents) => fill(join(scratch, name), contents)
const appFor = (directory) => new Router().notFound(serveFiles(staticFiles({ directory })))

test('a missing folder, or a file in its place, is refused at start-up', () => {
  const file = join(folderOf('plain', { '/file': '' }), 'file')
  for (const directory of [join(scratch, 'missing'), file]) {
    expect(() => staticFiles({ directory })).toThrow(/cannot be read.*Build the site first/)
  }
})

test('the folder may be a URL, and a link that a deploy moves', async () => {
  const current = join(scratch, 'current')
  symlinkSync(folderOf('one', { '/a.txt': 'one' }), current)
  const app = appFor(pathToFileURL(current))
  expect(await outcomeOf(app.request('/a.txt'))).toBe('200 one')
  rmSync(current)
  symlinkSync(folderOf('two', { '/a.txt': 'two' }), current)
  expect(await outcomeOf(app.request('/a.txt'))).toBe('200 two')
})

test('two sources of one folder share their guards', async () => {
  const directory = folderOf('twice', { '/report.html': 'secret' })
  const serve = () => serveFiles(staticFiles({ directory }), { html: 'lenient' })
  const app = new Router()
    .get('/report', () => new Response(null, { status: 401 }), serve())
    .notFound(serve())
  expect(await outcomeOf(app.request('/report.html'))).toBe('401')
})

test('the listing has what is served, and ends at a link to a folder above', () => {
  const directory = folderOf('listed', selfNamed(['/a.txt', '/d/b.txt', '/.env', '/_headers']))
  symlinkSync('..', join(directory, 'd/up'))
  symlinkSync(scratch, join(directory, 'out'))
  expect([...staticFiles({ directory }).list()].sort()).toEqual(['/a.txt', '/d/b.txt'])
})

test('a compressed file from before an edit is passed over', async () => {
  const directory = folderOf('stale', { '/a.js': 'new', '/a.js.gz': 'old' })
  utimesSync(join(directory, 'a.js.gz'), 1e9, 1e9)
  const headers = { 'accept-encoding': 'gzip' }
  expect(await outcomeOf(appFor(directory).request('/a.js', { headers }))).toBe('200 new')
})

test('a large file that changes before it is read fails, and does not go out under old headers', async () => {
  const directory = folderOf('changing', { '/a.bin': Buffer.alloc(100_000) })
  const response = await appFor(directory).request('/a.bin')
  fill(directory, { '/a.bin': Buffer.alloc(200_000) })
  await expect(response.text()).rejects.toThrow('changed')
})

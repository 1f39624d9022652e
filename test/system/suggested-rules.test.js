// Apache and nginx themselves load the rules that `verify --suggest` writes.
import { chmodSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { preroute, siteMaker } from '../support/command.js'
import { AWKWARD_MOVES, enableUnsure, MOVED_FILES, UNSURE_MOVES } from '../support/moved-site.js'
import { startNginx } from '../support/nginx-server.js'
import { freePort, startProcess } from '../support/servers.js'

const makeSite = siteMaker()
const MODULES = ['mpm_event', 'authz_core', 'alias', 'dir', 'rewrite']

async function startApache(site) {
  const port = await freePort()
  const config = `
    ${MODULES.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`).join('\n')}
    Listen 127.0.0.1:${port}
    ServerName 127.0.0.1
    PidFile httpd.pid
    ErrorLog error.log
    DocumentRoot ${site}/public
    DirectoryIndex index.php index.html
    <Directory ${site}/public>
      AllowOverride All
    </Directory>`
  writeFileSync(join(site, 'httpd.conf'), config)
  // Started by root, Apache reads the files as another user.
  chmodSync(dirname(site), 0o755)
  return startProcess('/usr/sbin/apache2', ['-X', '-d', site, '-f', 'httpd.conf'], port)
}

test('each old URL takes one redirect to its file, and an unsure one none until enabled', async () => {
  const site = makeSite(MOVED_FILES)
  const moves = { ...AWKWARD_MOVES, ...UNSURE_MOVES }
  const words = 'verify - --files public --suggest public/.htaccess'
  await preroute(site, words, { input: Object.keys(moves).join('\n') })
  const apache = await startApache(site)
  onTestFinished(apache.stop)
  const get = (url) => fetch(new URL(url, apache.origin), { redirect: 'manual' })

  expect((await get('/contact-us.html')).status).toBe(404)
  const file = join(site, 'public/.htaccess')
  expect(readFileSync(file, 'utf8')).toContain('\nRedirect 301 "/old docs/" /new%20d%C3%B6cs/\n')
  writeFileSync(file, enableUnsure(readFileSync(file, 'utf8')))
  const reached = {}
  for (const url of Object.keys(moves)) {
    const location = (await get(url)).headers.get('location')
    reached[url] = location && (await (await get(location)).text())
  }
  expect(reached).toEqual(moves)
  expect((await get('/a/my%20notesXhtml')).status).toBe(404)
  expect((await get('/a/my%20notes.html/more')).status).toBe(404)
})

test('nginx sends each old URL without a query to its file', async () => {
  const site = makeSite(MOVED_FILES)
  const moves = Object.entries({ ...AWKWARD_MOVES, ...UNSURE_MOVES }).filter(
    ([url, file]) => !/[?$]/.test(url + file),
  )
  const input = moves.map(([url]) => url).join('\n')
  await preroute(site, 'verify - --files public --suggest moved.conf', { input })
  const rules = enableUnsure(readFileSync(join(site, 'moved.conf'), 'utf8'))
  const port = await freePort()
  chmodSync(dirname(site), 0o755)
  const server = `server { listen 127.0.0.1:${port}; root ${site}/public;\n${rules}\n}`
  const nginx = await startNginx(server, site, port)
  onTestFinished(nginx.stop)
  const get = (url) => fetch(new URL(url, nginx.origin), { redirect: 'manual' })

  for (const [url, file] of moves) {
    const location = (await get(url)).headers.get('location')
    expect(location && (await (await get(location)).text()), url).toBe(file)
  }
})

// Requests that the real nginx keeps from a secret. `nginxConfig` has to give each the same status.
import { afterAll, expect, test } from 'vitest'
import { fill } from '../support/folders.js'
import { send } from '../support/http.js'
import { startNginx } from '../support/nginx-server.js'
import { fetchFrom, nginxSite } from '../support/nginx-site.js'
import { freePort, remove, scratchFolder } from '../support/servers.js'

const PATHS = ['/index.html', '/private/a.txt', '/locked/a.txt', '/inner/a.txt', '/asked/a.txt']
const USERS = 'u:{PLAIN}p\n'
const scratch = scratchFolder()
fill(scratch, { '/users': USERS, ...Object.fromEntries(PATHS.map((at) => [`/site${at}`, at])) })
afterAll(() => remove(scratch))

const otherServersOn = (port, adminPort) => `
  server { listen 127.0.0.1:${port} default_server; return 403; }
  server { listen 127.0.0.1:${port}; server_name status.test; location = /up { return 204; } }
  server { listen 127.0.0.1:${adminPort}; server_name localhost admin.test; root ${scratch}/site; }`

const siteOn = (port) => `
  server {
    listen 127.0.0.1:${port}; server_name a.test; root ${scratch}/site;
    error_page 403 /index.html;
    location /private/ { deny all; }
    location /locked/ { auth_basic x; auth_basic_user_file ${scratch}/users; }
    location /inner/ { internal; }
    location /asked/ { auth_request /ask; }
    location = /ask { internal; return 401; }
    location = /index.html { limit_except POST { deny all; } }
  }`

const spellingsOf = (folder) =>
  ['/@/a.txt', '//@//a.txt', '/@%2Fa.txt', '/x/..%2F@/a.txt', '/.%2F@/a.txt', '/@/a.txt?/'].map(
    (path) => ['a.test', path.replace('@', folder)],
  )

test('what nginx refuses is refused', async () => {
  const port = await freePort()
  const config = siteOn(port) + otherServersOn(port, await freePort())
  const nginx = await startNginx(config, scratch, port)
  const app = nginxSite(config, { paths: PATHS, includes: { [`${scratch}/users`]: USERS } })
  const hosts = ['localhost', 'a.localhost', '127.0.0.1', 'a.b.workers.dev', 'admin.test']
  const requests = [
    ...['private', 'locked', 'inner', 'asked'].flatMap(spellingsOf),
    ...[...hosts, 'status.test', 'a.test', 'A.test.'].map((host) => [host, '/private/a.txt']),
    ...hosts.map((host) => [host, '/locked/a.txt']),
  ]
  try {
    for (const [host, path] of requests) {
      const { status } = await send(port, path, { headers: { host } })
      expect(status).toBeGreaterThanOrEqual(400)
      expect((await fetchFrom(app, `http://${host}${path}`)).status, host + path).toBe(status)
    }
  } finally {
    await nginx.stop()
  }
})

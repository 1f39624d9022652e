// Behind a real nginx that ends TLS.
import { execFileSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { request } from 'node:https'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { codeBlocks } from '../support/docs.js'
import { answerTo, echoOverWebSocket, send } from '../support/http.js'
import { freePort, remove, scratchFolder, serve, startProcess } from '../support/servers.js'

// The client has its own loopback address, so that it is not the proxy.
const CLIENT = '127.0.0.2'
const FORGED = {
  'x-forwarded-for': '203.0.113.7',
  'x-forwarded-proto': 'https',
  'x-forwarded-host': 'forged.test',
  'x-real-ip': '203.0.113.7',
  forwarded: 'for=203.0.113.7;proto=https',
}

const { code: RECIPE } = codeBlocks('docs/reference/runtimes.md', 'nginx').find(
  ({ heading }) => heading === 'Behind nginx',
)

const nginxConfig = (plain, secure, app) => `
daemon off; master_process off; pid nginx.pid; error_log stderr;
events {}
http {
  access_log off;
  ${['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path temp;`).join(' ')}
  server {
    listen 127.0.0.1:${plain};
    listen 127.0.0.1:${secure} ssl;
    ssl_certificate cert.pem;
    ssl_certificate_key key.pem;
    location / {
      proxy_pass http://127.0.0.1:${app};
      ${RECIPE}
    }
  }
}`

describe.each(['deno', 'bun'])('on %s', (runtime) => {
  const folder = scratchFolder()
  let app
  let nginx
  let secure
  const options = (headers) => ({
    localAddress: CLIENT,
    headers: { host: 'site.test', ...headers },
  })

  beforeAll(async () => {
    const subject = ['-subj', '/CN=site.test', '-addext', 'subjectAltName=DNS:site.test']
    const files = ['-keyout', 'key.pem', '-out', 'cert.pem']
    execFileSync(
      'openssl',
      ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...subject, ...files],
      { cwd: folder, stdio: 'pipe' },
    )
    app = await serve(runtime, 'test/system/apps/behind-proxy.js')
    const plain = await freePort()
    secure = await freePort()
    writeFileSync(join(folder, 'nginx.conf'), nginxConfig(plain, secure, app.port))
    nginx = await startProcess('nginx', ['-e', 'stderr', '-p', folder, '-c', 'nginx.conf'], plain)
  })
  afterAll(async () => {
    await Promise.all([nginx?.stop(), app?.stop()])
    remove(folder)
  })

  test.each([{}, FORGED])('https is served at once, for the real client (%#)', async (headers) => {
    const ca = readFileSync(join(folder, 'cert.pem'))
    const { status, text } = await answerTo(
      request({ host: '127.0.0.1', port: secure, path: '/a', ca, ...options(headers) }).end(),
    )
    expect([status, text]).toEqual([200, `${CLIENT} https://site.test/a`])
  })

  const overTls = (path, { headers, ...more } = {}) => {
    const sent = options({ host: `site.test:${secure}`, ...headers })
    const ca = readFileSync(join(folder, 'cert.pem'))
    return answerTo(request({ host: '127.0.0.1', port: secure, path, ca, ...sent, ...more }).end())
  }

  test('a redirect keeps the port, and a form of the same origin passes csrf', async () => {
    expect((await overTls('/old')).headers.location).toBe(`https://site.test:${secure}/a`)
    const post = (origin) => overTls('/form', { method: 'POST', headers: { origin } })
    expect((await post(`https://site.test:${secure}`)).status).toBe(200)
    expect((await post('https://site.test:1')).status).toBe(403)
  })

  test('a WebSocket goes through', async () => {
    expect(await echoOverWebSocket(nginx.port, '/socket', 'hello')).toBe('hello')
  })

  test('http is redirected, through the proxy or past it, whatever the client claims', async () => {
    for (const port of [nginx.port, app.port]) {
      const { status, headers } = await send(port, '/a?q', options(FORGED))
      expect([status, headers.location]).toEqual([308, 'https://site.test/a?q'])
    }
  })
})

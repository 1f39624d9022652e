// Runs sites on the real Apache, on loopback, and on preroute, and compares their responses.
import { spawn } from 'node:child_process'
import { chmodSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { Agent, createServer, request } from 'node:http'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { apacheApp } from './apache-apps.js'

const MODULES =
  'mpm_event authz_core authz_host authz_user authz_groupfile authn_core authn_file auth_basic access_compat alias dir env setenvif expires headers mime negotiation rewrite filter deflate autoindex'
const COMPARED_HEADERS = ['location', 'www-authenticate', 'x-a', 'x-b', 'set-cookie']
const LOOPBACK = '127.0.0.1'

const listen = (server) =>
  new Promise((resolve) => server.listen(0, LOOPBACK, () => resolve(server.address().port)))

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, text)
}

/**
 * Starts one Apache for all sites. A site has `files`, and `htaccess` by folder, `config` for its
 * virtual host, or both. `@ROOT@` stands for its root, and `@UP@` for an upstream on loopback.
 * With `hasProxy`, every upstream in the sites must be `@UP@`.
 */
export async function startApache(sites, { hasProxy = false, passwords = '' } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'preroute-apache-'))
  chmodSync(folder, 0o755)
  const upstream = createServer(({ url }, response) =>
    response.setHeader('content-type', 'text/plain').end(`upstream ${url}`),
  )
  const upstreamHost = `${LOOPBACK}:${await listen(upstream)}`
  const probe = createServer()
  const port = await listen(probe)
  probe.close()
  write(`${folder}/users`, passwords)

  const placed = sites.map((site, number) => {
    const root = `${folder}/${number}`
    const fill = (text) =>
      text
        .replaceAll('@ROOT@', root)
        .replaceAll('@UP@', upstreamHost)
        .replaceAll('@USERS@', `${folder}/users`)
    const htaccess = Object.fromEntries(
      Object.entries(site.htaccess ?? {}).map(([path, text]) => [path, fill(text)]),
    )
    for (const path of site.files) write(root + path, path)
    for (const [path, text] of Object.entries(htaccess)) write(`${root}${path}.htaccess`, text)
    const host = `s${number}.test`
    const config = `<VirtualHost *>\nServerName ${host}\nDocumentRoot ${root}\n${fill(site.config ?? '')}\n</VirtualHost>`
    return { ...site, root, host, htaccess, config, hasConfig: site.config !== undefined }
  })
  const modules = `${MODULES}${hasProxy ? ' proxy proxy_http' : ''}`.split(' ')
  write(
    `${folder}/httpd.conf`,
    [
      ...modules.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`),
      `ServerRoot ${folder}\nServerName main.test\nListen ${LOOPBACK}:${port}\nPidFile pid\nErrorLog errors`,
      process.getuid() === 0 ? 'User nobody\nGroup nogroup' : '',
      'TypesConfig /etc/mime.types\nDirectoryIndex index.html index.php index.htm\nMaxKeepAliveRequests 0',
      `<Directory ${folder}>\nOptions FollowSymLinks\nAllowOverride All\nRequire all granted\n</Directory>`,
      hasProxy ? '<Proxy *>\nRequire all granted\n</Proxy>' : '',
      ...placed.map(({ config }) => config),
    ].join('\n'),
  )
  const apache = spawn('/usr/sbin/apache2', ['-f', `${folder}/httpd.conf`, '-DFOREGROUND'], {
    stdio: ['ignore', 'ignore', 'inherit'],
    // Apache signals its whole process group when it stops.
    detached: true,
  })
  process.once('exit', () => apache.kill())
  const exited = new Promise((resolve) => apache.on('exit', resolve))
  const agent = new Agent({ keepAlive: true })

  const askApache = (host, { method = 'GET', target, headers }) =>
    new Promise((resolve, reject) => {
      const options = {
        host: LOOPBACK,
        port,
        agent,
        method,
        path: target,
        headers: { ...headers, host },
      }
      request(options, async (response) => {
        const body = Buffer.concat(await response.toArray()).toString()
        resolve(
          summarize(
            response.statusCode,
            (name) => [response.headers[name] ?? []].flat().join(', '),
            body,
          ),
        )
      })
        .on('error', reject)
        .end()
    })
  for (let tries = 0; !(await askApache('main.test', { target: '/' }).catch(() => {})); tries++) {
    if (apache.exitCode !== null || tries > 300) throw new Error('Apache did not start')
    await sleep(100)
  }

  const errors = () => readFileSync(`${folder}/errors`, 'utf8')

  /** When a fallback is redirected, Apache may overwrite the location, and then refuse to send it. */
  const hasGarbledFallback = ({ config, htaccess }) =>
    [config, ...Object.values(htaccess)].some((text) => text.includes('FallbackResource')) &&
    errors().trimEnd().split('\n').at(-1).includes("AH02430: Response header 'Location'")

  /** Returns the requests for which the two servers differ, with both responses. */
  async function compare(number, requests) {
    const site = placed[number]
    const app = apacheApp(site.hasConfig ? site : { ...site, config: undefined }, {
      root: site.root,
      includes: { [`${folder}/users`]: passwords },
      upstreams: {
        [upstreamHost]: ({ request }) =>
          new Response(`upstream ${request.url.replace(/^http:..[^/]*/, '')}`),
      },
    })
    const differences = []
    for (const sent of requests) {
      const theirs = await askApache(site.host, sent)
      // The manual lists these faults of Apache: a 302 without a location, a 401 without a
      // challenge, and a redirect to a disk path.
      if (theirs.status >= 301 && theirs.status <= 302 && !theirs.location) continue
      // A guarded error document adds a challenge to any status, where it has no meaning.
      if (theirs.status !== 401) theirs['www-authenticate'] = undefined
      // Its `proxy:` mark may also leak into the upstream's URL.
      if (theirs.body?.includes('proxy:')) continue
      if (theirs.status === 401) theirs['www-authenticate'] ??= 'Basic realm="R"'
      if (theirs.location)
        theirs.location = theirs.location
          .replaceAll(site.root, '')
          .replace(/[^!-~]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`)
      const init = { method: sent.method, headers: sent.headers }
      const response = await app.fetch(new Request(`http://${site.host}${sent.target}`, init), {
        remoteAddr: { hostname: LOOPBACK },
      })
      const ours = summarize(
        response.status,
        (name) => response.headers.get(name),
        await response.text(),
      )
      // A rule that keeps doubling the URL runs into the Router's limit before the disk's.
      if (ours.status === 414) continue
      if (theirs.status === 500 && ours.location && hasGarbledFallback(site)) continue
      if (ours.location) ours.location = ours.location.replaceAll(site.root, '')
      if (JSON.stringify(ours) !== JSON.stringify(theirs)) differences.push({ sent, ours, theirs })
    }
    return differences
  }

  async function stop() {
    agent.destroy()
    apache.kill()
    await exited
    upstream.closeAllConnections()
    upstream.close()
    rmSync(folder, { recursive: true })
  }
  return { port, compare, stop, errors }
}

/** Keeps what both servers should agree on. The body counts if it is a file's or the upstream's. */
function summarize(status, getHeader, body) {
  const headers = COMPARED_HEADERS.map((name) => [name, getHeader(name) || undefined])
  const maxAge = /max-age=[1-9]\d*/.exec(getHeader('cache-control') ?? '')?.[0]
  return {
    status,
    ...Object.fromEntries(headers),
    maxAge,
    body: /^(?:\/|upstream |text )/.test(body) ? body : undefined,
  }
}

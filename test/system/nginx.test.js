// Sends the same requests to random configs on the real nginx and on `nginxConfig`.
import { once } from 'node:events'
import { createServer } from 'node:http'
import * as fc from 'fast-check'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { DEFAULT_CACHE_CONTROL } from '../../src/files/types.ts'
import { titleOf } from '../../src/http/status-titles.ts'
import { FILES, requests, servers } from '../generators/nginx-configs.js'
import { fill } from '../support/folders.js'
import { send } from '../support/http.js'
import { startNginx } from '../support/nginx-server.js'
import { fetchFrom, nginxSite } from '../support/nginx-site.js'
import { freePort, remove, scratchFolder } from '../support/servers.js'

const seed = Number(import.meta.env.VITE_FUZZ_SEED ?? 2026)
const ROUNDS = Number(import.meta.env.VITE_FUZZ_FACTOR ?? 1)
const [CONFIGS, REQUESTS] = [400, 20]
const COMPARED = ['x-a', 'x-b', 'www-authenticate', 'cache-control']
const USERS = 'u:{PLAIN}p\n'

const scratch = scratchFolder()
fill(scratch, {
  '/users': USERS,
  ...Object.fromEntries(FILES.map((path) => [`/site${path}`, path])),
})

const upstream = createServer(({ method, url, headers }, response) => {
  const moved = url.includes('moved') && { location: `http://${headers.host}/v/there` }
  response
    .writeHead(moved ? 302 : url.includes('missing') ? 404 : 200, {
      'content-type': 'text/plain',
      ...moved,
    })
    .end(`upstream ${method} ${url} ${headers['x-in']}`)
})
beforeAll(() => once(upstream.listen(0, '127.0.0.1'), 'listening'))
afterAll(() => {
  upstream.close().closeAllConnections()
  remove(scratch)
})

/** Leaves out what differs on purpose: the built-in error pages, and how a `Location` is escaped. */
function summarize(status, header, body, isHead) {
  const isBuiltIn = body.includes('<center>nginx') || (status >= 400 && body === titleOf(status))
  // A path that starts with two slashes would lead to another site, so we merge them.
  const location = header('location')?.replace(/^\/+/, '/')
  const headers = COMPARED.map(
    (name) => header(name)?.replace(DEFAULT_CACHE_CONTROL, '') || undefined,
  )
  return {
    status,
    location: location?.replace(
      /[^!-~]/g,
      (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`,
    ),
    headers: headers.map((value) => value?.replace(/ +(?=,|$)/g, '')),
    type: isBuiltIn || isHead || !body ? undefined : header('content-type'),
    // Text from the request is escaped in HTML.
    body: isBuiltIn ? '' : body.replaceAll('&#38;', '&'),
  }
}

test.for(Array.from({ length: ROUNDS }, (_, round) => seed + round))(
  'seed %i agrees with nginx',
  async (seed) => {
    const port = await freePort()
    const configs = (await fc.sample(servers, { seed, numRuns: CONFIGS })).map((config, i) =>
      config
        .replace(/\$m\b/g, `$m${i}`)
        .replace('NAME', `c${i}.test`)
        .replace('PORT', `127.0.0.1:${port}`)
        .replaceAll('ROOT', `${scratch}/site`)
        .replaceAll('USERS', `${scratch}/users`)
        .replaceAll('UPSTREAM', `127.0.0.1:${upstream.address().port}`),
    )
    const nginx = await startNginx(configs.join('\n'), scratch, port)
    const disagreements = []
    try {
      for (const [i, config] of configs.entries()) {
        const options = {
          paths: FILES,
          root: `${scratch}/site`,
          includes: { [`${scratch}/users`]: USERS },
        }
        const app = nginxSite(config, options)
        const host = `c${i}.test:${port}`
        for (const { method, target, headers } of await fc.sample(requests, {
          seed: seed + i,
          numRuns: REQUESTS,
        })) {
          // An upstream's redirect as the page for another redirect gives two Location headers on nginx.
          if (target.includes('moved') && config.includes('error_page 301')) continue
          const [real, ours] = await Promise.all([
            send(port, target, { method, headers: { ...headers, host }, maxHeaderSize: 2 ** 24 }),
            fetchFrom(app, `http://${host}${target}`, { method, headers }),
          ])
          const isHead = method === 'HEAD'
          const expected = summarize(real.status, (name) => real.headers[name], real.text, isHead)
          const actual = summarize(
            ours.status,
            (name) => ours.headers.get(name) ?? undefined,
            await ours.text(),
            isHead,
          )
          // A loop that doubles the URL reaches our limit on its length first.
          const isTooLong = actual.status === 414 && expected.status === 500
          if (isTooLong || JSON.stringify(actual) === JSON.stringify(expected)) continue
          disagreements.push({
            config,
            request: `${method} ${target} ${JSON.stringify(headers)}`,
            expected,
            actual,
          })
          break
        }
      }
    } finally {
      await nginx.stop()
    }
    disagreements.sort((a, b) => a.config.length - b.config.length)
    expect(disagreements.slice(0, 3)).toEqual([])
  },
)

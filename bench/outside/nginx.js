// `nginxConfig` beside nginx itself over loopback, and how long its long lists take to load.
import { startNginx } from '../../test/support/nginx-server.js'
import { freePort, remove, scratchFolder } from '../../test/support/servers.js'
import { ratesOf, requestsPerSecond } from './wrk.js'

const lines = (count, write) =>
  Array.from({ length: count }, (_, i) =>
    write(`/docs/section-${i % 50}/old-page-${i}`, `/guide/part-${i % 50}/new-page-${i}`),
  ).join('\n')

/** For each way to write a list of redirects: what stands in `http`, and what stands in `server`. */
const LISTS = {
  map: (count) => [
    `map $uri $to {\n${lines(count, (from, to) => `${from} ${to};`)}\n}`,
    'if ($to) { return 301 $to; }',
  ],
  'location =': (count) => [
    '',
    lines(count, (from, to) => `location = ${from} { return 301 ${to}; }`),
  ],
  rewrite: (count) => ['', lines(count, (from, to) => `rewrite ^${from}$ ${to} permanent;`)],
  'location ~': (count) => [
    '',
    lines(count, (from, to) => `location ~ ^${from}(/.*)?$ { return 301 ${to}$1; }`),
  ],
}

function configOf(list, count, port = 80) {
  const [http, server] = LISTS[list](count)
  return `${http}\nserver { listen 127.0.0.1:${port};\n${server}\n}`
}

/** Further entries for `SHAPES` in long-lists.js, which compares their load time with a bare Map. */
export const NGINX_SHAPES = Object.fromEntries(
  ['map', 'location =', 'rewrite'].map((list) => [
    `nginx \`${list}\``,
    { from: 'preroute/nginx', name: 'nginxConfig', text: (count) => configOf(list, count) },
  ]),
)

/** Requests per second for one of the last redirects of a list. nginx runs one worker. */
async function redirectRates(list, count, rounds) {
  const path = `/docs/section-${(count - 7) % 50}/old-page-${count - 7}`
  const options = { argsFor: (origin) => [origin + path], rounds }
  const source = `import { Router } from 'preroute'
    import { nginxConfig } from 'preroute/nginx'
    const { fetch } = new Router().pre(nginxConfig(${JSON.stringify(configOf(list, count))}))`
  const [folder, port] = [scratchFolder(), await freePort()]
  const nginx = await startNginx(configOf(list, count, port), folder, port)
  const rates = await ratesOf({ nginx }, options).finally(nginx.stop)
  remove(folder)
  for (const runtime of ['deno', 'bun']) {
    Object.assign(rates, await requestsPerSecond(runtime, { [runtime]: source }, options))
  }
  return rates
}

const SIZES = {
  map: [100, 100_000],
  'location =': [100, 10_000],
  rewrite: [100, 10_000],
  'location ~': [100, 10_000],
}

export async function nginxSection({ sizes = SIZES, rounds } = {}) {
  const table = [['List', 'Rules', 'nginx', 'Deno', 'Bun', 'Deno ÷ nginx', 'Bun ÷ nginx']]
  for (const [list, counts] of Object.entries(sizes)) {
    for (const count of counts) {
      const { nginx, deno, bun } = await redirectRates(list, count, rounds)
      const ratios = [deno, bun].map((rate) => `${(rate / nginx).toFixed(2)}×`)
      table.push([`\`${list}\``, count, ...[nginx, deno, bun].map(Math.round), ...ratios])
    }
  }
  return table
}

// `htaccess` beside Apache itself over loopback, and how long its long lists take to load.
import { startApache } from '../../test/support/apache.js'
import { ratesOf, requestsPerSecond } from './wrk.js'

const LINES = {
  Redirect: (from, to) => `Redirect 301 /${from} ${to}`,
  RewriteRule: (from, to) => `RewriteRule ^${from}/?$ ${to} [R=301,L]`,
  'RewriteRule with a group': (from, to) => `RewriteRule ^${from}(-\\d+)?$ ${to}$1 [R=301,L]`,
}

const oldPath = (i) => `docs/section-${i % 50}/old-page-${i}`

const fileOf = (list, count) =>
  `RewriteEngine On\n${Array.from({ length: count }, (_, i) => LINES[list](oldPath(i), `/guide/part-${i % 50}/new-page-${i}`)).join('\n')}`

/** Further entries for `SHAPES` in long-lists.js, which compares their load time with a bare Map. */
export const APACHE_SHAPES = Object.fromEntries(
  ['Redirect', 'RewriteRule'].map((list) => [
    `Apache \`${list}\``,
    { from: 'preroute/apache', name: 'htaccess', text: (count) => fileOf(list, count) },
  ]),
)

/** Requests per second for one of the last redirects of a file. */
async function redirectRates(list, count, rounds) {
  const text = fileOf(list, count)
  const argsFor = (origin) => [`${origin}/${oldPath(count - 7)}`]
  const apache = await startApache([{ files: [], htaccess: { '/': text } }])
  const servers = { apache: { origin: `http://127.0.0.1:${apache.port}` } }
  const rates = await ratesOf(servers, { argsFor, rounds, connections: 8 }).finally(apache.stop)
  const source = `import { Router } from 'preroute'
    import { htaccess } from 'preroute/apache'
    const { fetch } = new Router().pre(htaccess(${JSON.stringify(text)}))`
  const options = { argsFor, rounds, connections: 8 }
  const [deno, bun] = [
    await requestsPerSecond('deno', { source }, options),
    await requestsPerSecond('bun', { source }, options),
  ]
  return [rates.apache, deno.source, bun.source]
}

export async function apacheSection({
  lists = Object.keys(LINES),
  counts = [100, 1000, 10_000],
  rounds,
} = {}) {
  const table = [['List', 'Rules', 'Apache', 'Deno', 'Bun', 'Deno ÷ Apache', 'Bun ÷ Apache']]
  for (const list of lists) {
    for (const count of counts) {
      const [apache, ...ours] = await redirectRates(list, count, rounds)
      const ratios = ours.map((rate) => `${(rate / apache).toFixed(1)}×`)
      table.push([list, count, ...[apache, ...ours].map(Math.round), ...ratios])
    }
  }
  return table
}

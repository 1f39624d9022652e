// Each measure, as the rows of a table. The first row is its head.
import { gzippedSize } from '../scripts/size.js'
import { RUNTIMES } from '../scripts/tools.js'
import { PATTERNS } from './inside/rules.js'
import { apacheSection } from './outside/apache.js'
import { API_APPS, apiThroughput } from './outside/api.js'
import { ENDPOINT_PROGRAMS } from './outside/endpoint-programs.js'
import { fileThroughput } from './outside/files.js'
import { builtListCost, listMemory, loadTimes, SHAPES } from './outside/long-lists.js'
import { routeMemory } from './outside/memory.js'
import { nginxSection } from './outside/nginx.js'
import { buildTimes, siteThroughput } from './outside/site.js'
import { startup } from './outside/startup.js'
import { endpointTypeCost, PROGRAMS, typeCost } from './outside/types.js'
import { verifyCost } from './outside/verify.js'
import { throughput } from './outside/wrk.js'
import { runInside } from './runtimes.js'

export const ROUTERS = ['preroute', 'Hono', 'h3', 'Elysia', 'itty-router']
const ALL = [...ROUTERS, 'bare']

const ratio = (a, b) => `${(a / b).toFixed(a / b < 100 ? 2 : 0)}×`
const tenths = (value) => value.toFixed(1)
const checkCost = ({ milliseconds, instantiations }) =>
  `${Math.round(milliseconds).toLocaleString('en')} ms (${instantiations.toLocaleString('en')})`
const fastestPeer = ({ preroute: _, bare: __, ...peers }) => Math.min(...Object.values(peers))

/** One row for each runtime and variant. */
const rows = (variants, cells) =>
  Object.entries(variants).flatMap(([name, input]) =>
    RUNTIMES.map((runtime) => [runtime, name, ...cells(runtime, input)]),
  )

const dispatch =
  ({ fresh, named }) =>
  ({ tables }) => [
    ['Runtime', 'Table', ...ALL, 'Fastest peer ÷ preroute', ...(fresh ? ['preroute ÷ bare'] : [])],
    ...rows(tables, (runtime, routes) => {
      const it = runInside(runtime, 'dispatch', { routes, fresh, named })
      return [
        ...ALL.map((name) => it[name]),
        ratio(fastestPeer(it), it.preroute),
        ...(fresh ? [ratio(it.preroute, it.bare)] : []),
      ]
    }),
  ]

const sizeWithMiddleware = (router, from, authPath) =>
  gzippedSize(`
    export { ${router} } from '${from}'
    export { bearerAuth } from '${from}/${authPath}'
    export { bodyLimit } from '${from}/body-limit'
    export { cors } from '${from}/cors'
    export { csrf } from '${from}/csrf'
    export { logger } from '${from}/logger'
    export { secureHeaders } from '${from}/secure-headers'`)

const API_KINDS = { GET: 'GET', 'GET, 404': '404', POST: 'POST' }

const CHAINS = ['preroute', 'Hono, middleware', 'Hono, by hand', 'h3, by hand']

export const SECTIONS = {
  api: () => [
    ['Runtime', 'Request', 'preroute', 'Hono', 'bare', 'Hono ÷ preroute'],
    ...rows(API_KINDS, (runtime, kind) => {
      const { preroute, Hono, bare } = runInside(runtime, 'api', { kind })
      return [preroute, Hono, bare, ratio(Hono, preroute)]
    }),
  ],

  dispatch: dispatch({}),
  named: dispatch({ named: true }),
  fresh: dispatch({ fresh: true }),

  chain: ({ routes }) => [
    ['Runtime', 'Overridden', ...CHAINS, 'Fastest peer ÷ preroute'],
    ...rows({ 'every request': true, 'only PUT, PATCH and DELETE': false }, (runtime, always) => {
      const it = runInside(runtime, 'chain', { routes, always })
      return [...CHAINS.map((name) => it[name]), ratio(fastestPeer(it), it.preroute)]
    }),
  ],

  rules: () => [
    [
      'Pattern',
      'Runtime',
      'Hit, 100 rules',
      '10,000',
      'Ratio',
      'Miss, 100 rules',
      '10,000',
      'Ratio',
    ],
    ...Object.keys(PATTERNS).flatMap((pattern) =>
      RUNTIMES.map((runtime) => {
        const it = runInside(runtime, 'rules', { pattern })
        const cells = (kind) => [
          it[`${kind} 100`],
          it[`${kind} 10000`],
          ratio(it[`${kind} 10000`], it[`${kind} 100`]),
        ]
        const shown = `\`${pattern.replaceAll('|', '\\|')}\``
        return [shown, runtime, ...cells('hits'), ...cells('misses')]
      }),
    ),
  ],

  file: ({ redirects }) => [
    [
      'Runtime',
      'Request, ns',
      'Theirs, ns',
      'Theirs ÷ ours',
      'Load, ms',
      'Theirs, ms',
      'Theirs ÷ ours',
    ],
    ...RUNTIMES.map((runtime) => {
      const { request, load } = runInside(runtime, 'file', { text: redirects })
      const [ours, theirs] = Object.values(request)
      const [ourLoad, theirLoad] = Object.values(load).map((it) => it / 1e6)
      return [
        runtime,
        ours,
        theirs,
        ratio(theirs, ours),
        tenths(ourLoad),
        tenths(theirLoad),
        ratio(theirLoad, ourLoad),
      ]
    }),
  ],

  load: () => [
    ['Runtime', 'Cloudflare, ms', 'Netlify, ms', '`Map`, ms', 'The slower ÷ `Map`'],
    ...RUNTIMES.map((runtime) => {
      const { cloudflare, netlify, map } = runInside(runtime, 'load', {})
      const times = [cloudflare, netlify, map].map((it) => tenths(it / 1e6))
      return [runtime, ...times, ratio(Math.max(cloudflare, netlify), map)]
    }),
  ],

  scale: ({ routes }) => [
    [
      'Runtime',
      'Request, 200 routes, ns',
      '10,000, ns',
      'Ratio',
      'Build 1,000, ms',
      '10,000, ms',
      'Ratio',
    ],
    ...RUNTIMES.map((runtime) => {
      const { lookup, build } = runInside(runtime, 'scale', { routes })
      const built = [
        tenths(build[1000] / 1e6),
        tenths(build[10000] / 1e6),
        ratio(build[10000], build[1000]),
      ]
      return [runtime, lookup[200], lookup[10000], ratio(lookup[10000], lookup[200]), ...built]
    }),
  ],

  memory: ({ routes }) => [
    ['Routes', 'MB'],
    ...[1000, 10_000].map((count) => [count, tenths(routeMemory(routes, count) / 1e6)]),
  ],

  lists() {
    const { map, ...times } = loadTimes(20_000)
    return [
      ['List', '20,000 rules, ms', '÷ `Map`', '100,000 rules, MB'],
      ...Object.keys(SHAPES).map((shape) => [
        shape,
        times[shape],
        ratio(times[shape], map),
        tenths(listMemory(shape, 100_000) / 1e6),
      ]),
      ['Splitting the plain lines into a `Map`', map, '', ''],
    ]
  },

  async spreadsheet() {
    const { site, map, bytes, textBytes } = await builtListCost(200_000)
    return [
      ['Built site, ms', '`Map`, ms', 'Site ÷ `Map`', 'Kept, MB', 'The CSV itself, MB'],
      [
        Math.round(site),
        Math.round(map),
        ratio(site, map),
        tenths(bytes / 1e6),
        tenths(textBytes / 1e6),
      ],
    ]
  },

  apache: () => apacheSection({ rounds: 3 }),
  nginx: () => nginxSection({ rounds: 3 }),

  growth() {
    const figures = RUNTIMES.map((runtime) => runInside(runtime, 'growth', {}))
    const row = (name) => [name, ...figures.map((it) => ratio(it[name].large, it[name].small))]
    return [['Input', ...RUNTIMES], ...Object.keys(figures[0]).map(row)]
  },

  startup: ({ routes }) => [
    ['Runtime', ...ALL],
    ...RUNTIMES.map((runtime) => [
      runtime,
      ...Object.values(startup(runtime, ALL, routes)).map(tenths),
    ]),
  ],

  size: () => [
    ['Import', 'Bytes'],
    ...[
      ['Router', 'preroute'],
      ['Hono', 'hono/tiny'],
      ['Hono', 'hono'],
      ['H3', 'h3'],
      ['Router', 'itty-router'],
    ].map(([name, from]) => [
      `\`${name}\` from \`${from}\``,
      gzippedSize(`export { ${name} } from '${from}'`),
    ]),
    ['`Router` with six middleware', sizeWithMiddleware('Router', 'preroute', 'auth')],
    ['`Hono` with its six', sizeWithMiddleware('Hono', 'hono', 'bearer-auth')],
  ],

  types: () => [
    ['App', '10 routes', '100', '1,000'],
    ...Object.keys(PROGRAMS).map((name) => [
      name,
      ...[10, 100, 1000].map((count) => checkCost(typeCost(name, count))),
    ]),
  ],

  endpoints() {
    const names = Object.keys(ENDPOINT_PROGRAMS)
    const costs = names.map((name) =>
      [250, 500, 1000].map((count) => endpointTypeCost(name, count)),
    )
    const [ours, ...honos] = costs.slice(0, -1)
    const fasterHono = (i) => Math.min(...honos.map((sizes) => sizes[i].milliseconds))
    return [
      ['App and client', '250 endpoints', '500', '1,000'],
      ...names.map((name, i) => [name, ...costs[i].map(checkCost)]),
      ['Faster Hono ÷ preroute', ...ours.map((it, i) => ratio(fasterHono(i), it.milliseconds))],
    ]
  },

  site: async () => [
    ['Request', 'preroute', 'Bare Worker', 'preroute ÷ bare'],
    ...(await siteThroughput()).map(([name, { preroute, bare }]) => [
      name,
      Math.round(preroute),
      Math.round(bare),
      ratio(preroute, bare),
    ]),
  ],
  build() {
    const times = buildTimes()
    return [
      ['Build', 'Seconds', 'Share of the first'],
      ...times.map(([name, seconds]) => [
        name,
        seconds.toFixed(2),
        `${Math.round((100 * seconds) / times[0][1])}%`,
      ]),
    ]
  },
  verify: () => [
    ['URLs', 'Seconds', 'MB'],
    ...[10_000, 100_000, 400_000].map((count) => {
      const { seconds, megabytes } = verifyCost(count)
      return [count, tenths(seconds), Math.round(megabytes)]
    }),
  ],

  async files() {
    const table = [['Runtime', 'Path', 'preroute', 'Hono', 'preroute ÷ Hono']]
    for (const runtime of ['deno', 'bun']) {
      for (const path of ['/assets/site.css', '/docs/']) {
        const { preroute, Hono } = await fileThroughput(runtime, path)
        table.push([
          runtime,
          `\`${path}\``,
          ...[preroute, Hono].map(Math.round),
          ratio(preroute, Hono),
        ])
      }
    }
    return table
  },

  async served() {
    const table = [['Runtime', 'Request', ...API_APPS]]
    for (const [name, kind] of Object.entries(API_KINDS)) {
      for (const runtime of ['deno', 'bun']) {
        table.push([
          runtime,
          name,
          ...Object.values(await apiThroughput(runtime, kind)).map(Math.round),
        ])
      }
    }
    return table
  },

  async wrk({ routes }) {
    const table = [['Runtime', ...ALL]]
    for (const runtime of ['deno', 'bun']) {
      table.push([
        runtime,
        ...Object.values(await throughput(runtime, ALL, routes)).map(Math.round),
      ])
    }
    return table
  },
}

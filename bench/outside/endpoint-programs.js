// The same API and client on both routers, as files by name. Each endpoint has schemas of its own
// for its query, body and answer. It reads its param and both inputs, has two statuses, and is
// called once by code that narrows the result.

// TypeScript's flow analysis is quadratic in the statements of one file, whatever they say.
const PER_FILE = 25

const lines = (list, line) => list.map(line).join('\n')
const range = (start, length) => Array.from({ length }, (_, i) => start + i)
const partsOf = (count) => range(0, count / PER_FILE)
const numbersIn = (part) => range(part * PER_FILE, PER_FILE)

/** One file for each part of the API. `text` gets the part and its endpoints' numbers. */
const files = (count, name, text) =>
  Object.fromEntries(partsOf(count).map((part) => [name + part, text(part, numbersIn(part))]))

const schemasOf = (i) => `
export const Query${i} = z.object({ q${i}: z.string() })
export const Body${i} = z.object({ b${i}: z.number() })
export const Item${i} = z.object({ id: z.string(), n${i}: z.number() })`

const ZOD = "import * as z from 'zod'"
const PROBLEM = "import { Problem } from './problem'"
const importSchemas = (part) =>
  `import { ${lines(numbersIn(part), (i) => `Query${i}, Body${i}, Item${i},`)} } from './schemas${part}'`

const schemas = (count) => ({
  problem: `${ZOD}\nexport const Problem = z.object({ error: z.string() })`,
  ...files(count, 'schemas', (_, numbers) => ZOD + lines(numbers, schemasOf)),
})

const calls = (count, call) =>
  files(count, 'calls', (_, numbers) => `import { client } from './client'${lines(numbers, call)}`)

const inputOf = (i) => `{ id: '1' }, query: { q${i}: 'a' }, json: { b${i}: 1 }`

const definition = (i) => `
export const e${i} = endpoint('POST', '/r${i}/:id', {
  query: Query${i}, json: Body${i}, responses: { 200: Item${i}, 404: Problem } })`

const implementation = (i) => `
implement(part, api.e${i}, (c) => c.state.valid.query.q${i}
  ? { status: 200, body: { id: c.params.id, n${i}: c.state.valid.json.b${i} } }
  : { status: 404, body: { error: 'None' } })`

const ourCall = (i) => `
export async function call${i}() {
  const it = await client.e${i}({ params: ${inputOf(i)} })
  return it.status === 200 ? it.body.n${i} : it.body.error
}`

const importParts = (count) =>
  lines(partsOf(count), (part) => `import { part as part${part} } from './server${part}'`)
const routeParts = (count) => lines(partsOf(count), (part) => `.route('/', part${part})`)

const preroute = (count) => ({
  ...schemas(count),
  ...files(count, 'api', (part, numbers) =>
    [
      "import { endpoint } from 'preroute/endpoint'",
      PROBLEM,
      importSchemas(part),
      lines(numbers, definition),
    ].join('\n'),
  ),
  ...files(
    count,
    'server',
    (part, numbers) => `import { Router } from 'preroute'
import { implement } from 'preroute/endpoint'
import * as api from './api${part}'
export const part = new Router()${lines(numbers, implementation)}`,
  ),
  app: `import { Router } from 'preroute'
${importParts(count)}
export const app = new Router()${routeParts(count)}`,
  api: lines(partsOf(count), (part) => `export * from './api${part}'`),
  client: `import { createClient } from 'preroute/client'
import * as api from './api'
export const client = createClient(api, { baseUrl: '/' })`,
  ...calls(count, ourCall),
})

// Hono has no schemas for answers, so `satisfies` holds its handlers to them.
const honoRoute = (i) => `
.post('/r${i}/:id',
  validator('query', (value) => Query${i}.parse(value)),
  validator('json', (value) => Body${i}.parse(value)),
  (c) => c.req.valid('query').q${i}
    ? c.json({ id: c.req.param('id'), n${i}: c.req.valid('json').b${i} } satisfies z.output<typeof Item${i}>, 200)
    : c.json({ error: 'None' } satisfies z.output<typeof Problem>, 404))`

const honoCall = (i) => `
export async function call${i}() {
  const it = await client.r${i}[':id'].$post({ param: ${inputOf(i)} })
  return it.status === 200 ? (await it.json()).n${i} : (await it.json()).error
}`

const honoChain = (name, parts) => `${ZOD}
${PROBLEM}
import { Hono } from 'hono'
import { validator } from 'hono/validator'
${lines(parts, importSchemas)}
export const ${name} = new Hono()${lines(parts.flatMap(numbersIn), honoRoute)}`

const honoClient = (count) => ({
  ...schemas(count),
  client: `import { hc } from 'hono/client'
import type { app } from './app'
export const client = hc<typeof app>('/')`,
  ...calls(count, honoCall),
})

export const ENDPOINT_PROGRAMS = {
  preroute,
  'Hono, one chain': (count) => ({ ...honoClient(count), app: honoChain('app', partsOf(count)) }),
  'Hono, chains joined by `route`': (count) => ({
    ...honoClient(count),
    ...files(count, 'server', (part) => honoChain('part', [part])),
    app: `import { Hono } from 'hono'
${importParts(count)}
export const app = new Hono()${routeParts(count)}`,
  }),
  'The schemas alone': schemas,
}

import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { TSC } from '../../scripts/tools.js'
import { median } from '../inside/measure.js'
import { output, scratch } from '../runtimes.js'
import { ENDPOINT_PROGRAMS } from './endpoint-programs.js'

const ours = (i) => `.get('/r${i}/:a/x/:b', (c) => Response.json([c.params.a, c.params.b]))`
const hono = (i) => `.get('/r${i}/:a/x/:b', (c) => c.json([c.req.param('a'), c.req.param('b')]))`

export const PROGRAMS = {
  preroute: ["import { Router } from 'preroute'\nconst app = new Router()", (i) => `app${ours(i)}`],
  Hono: ["import { Hono } from 'hono'\nconst app = new Hono()", (i) => `app${hono(i)}`],
  'Hono, chained for its client': [
    "import { Hono } from 'hono'\nexport const app = new Hono()",
    hono,
  ],
}

export function typeCost(name, count) {
  const [head, route] = PROGRAMS[name]
  return costOf({ routes: [head, ...Array.from({ length: count }, (_, i) => route(i))].join('\n') })
}

export const endpointTypeCost = (name, count) => costOf(ENDPOINT_PROGRAMS[name](count))

/** The checker's median milliseconds, and its count of type instantiations. A type error throws. */
function costOf(program) {
  const files = Object.entries(program).map(([name, text]) => {
    const file = join(scratch, `${name}.ts`)
    writeFileSync(file, text)
    return file
  })
  const flags = [
    '--ignoreConfig',
    '--noEmit',
    '--strict',
    '--skipLibCheck',
    '--singleThreaded',
    '--extendedDiagnostics',
  ]
  const reports = [1, 2, 3].map(() => output(TSC[7], [...flags, '--module', 'preserve', ...files]))
  return {
    milliseconds: median(reports.map((report) => 1000 * /Check time:\s*([\d.]+)/.exec(report)[1])),
    instantiations: Number(/Instantiations:\s*(\d+)/.exec(reports[0])[1]),
  }
}

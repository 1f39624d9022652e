// Usage: npm run bench -- [routes.json] [--redirects=FILE] [--only=dispatch,chain] [--write]
// routes.json is an array of [method, pattern], or an object with such arrays.
// --write puts the tables and the chart into docs/.
import { readFileSync, writeFileSync } from 'node:fs'
import { cpus } from 'node:os'
import { parseArgs } from 'node:util'
import { RUNTIMES, root } from '../scripts/tools.js'
import { chart } from './chart.js'
import { movedPages, shopRoutes } from './routes.js'
import { SECTIONS } from './sections.js'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { redirects: { type: 'string' }, only: { type: 'string' }, write: { type: 'boolean' } },
})

const given = positionals[0]
  ? JSON.parse(readFileSync(positionals[0], 'utf8'))
  : { shop: shopRoutes }
const named = Object.entries(Array.isArray(given) ? { given } : given).filter(([, it]) =>
  Array.isArray(it),
)
if (named.length === 0) throw new Error(`${positionals[0]} has no array of [method, pattern]`)
const input = {
  tables: Object.fromEntries(named.map(([name, routes]) => [`${name} (${routes.length})`, routes])),
  routes: named[0][1],
  redirects: values.redirects ? readFileSync(values.redirects, 'utf8') : movedPages,
}

function markdown([head, ...body]) {
  const line = (cells) => `| ${cells.map((cell) => cell.toLocaleString('en')).join(' | ')} |`
  return [head, head.map(() => '---'), ...body].map(line).join('\n')
}

function writeSection(name, table) {
  const page = `${root}docs/benchmarks.md`
  const section = new RegExp(`(?<=<!-- ${name} -->\\n\\n)(?:\\|.*\\n)*`)
  writeFileSync(
    page,
    readFileSync(page, 'utf8').replace(section, () => `${markdown(table)}\n`),
  )
  if (name === 'dispatch') {
    writeFileSync(`${root}docs/dispatch.svg`, chart(table.slice(1, 1 + RUNTIMES.length)))
  }
}

console.log(`${cpus()[0].model}, ${cpus().length} cores`)
for (const name of values.only?.split(',') ?? Object.keys(SECTIONS)) {
  if (!Object.hasOwn(SECTIONS, name)) {
    throw new Error(`No measure "${name}": use ${Object.keys(SECTIONS).join(', ')}`)
  }
  const table = await SECTIONS[name](input)
  console.log(`\n${name}\n${markdown(table)}`)
  if (values.write) writeSection(name, table)
}

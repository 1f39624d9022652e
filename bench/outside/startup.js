// A fresh process that imports a router, registers the routes and answers once.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { bin } from '../../scripts/tools.js'
import { median } from '../inside/measure.js'
import { commandFor, output, peerModule, scratch } from '../runtimes.js'

const ROUNDS = 61

function command(runtime, name, routes) {
  const [method, path] = routes.find(([, pattern]) => !/[:*]/.test(pattern))
  const answer = `const response = await fetch(new Request('http://example.com${path}', { method: '${method}' }))
    console.log(await response.text())`
  const source = `${peerModule(runtime, name, routes)}
    ${runtime === 'workerd' ? `export default { async test() { ${answer} } }` : answer}`
  if (runtime === 'workerd') return commandFor(runtime, source, name)
  // Deno and Bun load the packages as they are installed.
  const file = join(scratch, `${name}.js`)
  writeFileSync(file, source)
  return runtime === 'deno' ? [bin('deno'), ['run', '-A', file]] : [bin('bun'), [file]]
}

/** Median milliseconds from the start of the process to its end. */
export function startup(runtime, names, routes) {
  const commands = names.map((name) => command(runtime, name, routes))
  const samples = names.map(() => [])
  for (let round = 0; round < ROUNDS; round++) {
    commands.forEach((it, i) => {
      const start = performance.now()
      if (!output(...it).includes('answered')) throw new Error(`${names[i]} did not answer`)
      samples[i].push(performance.now() - start)
    })
  }
  return Object.fromEntries(names.map((name, i) => [name, median(samples[i])]))
}

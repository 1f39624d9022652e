import { execFileSync } from 'node:child_process'
import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { bin, quietEnv, root, scratchInProject, workerdConfig } from '../scripts/tools.js'

export const scratch = scratchInProject('bench')
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))

export const output = (command, args) =>
  execFileSync(command, args, { env: quietEnv, cwd: root, encoding: 'utf8', stdio: 'pipe' })

/** Bundles a module as a deploy would, and gives the command that runs it. */
export function commandFor(runtime, contents, name = 'main') {
  const file = join(scratch, `${name}.js`)
  buildSync({
    stdin: { contents, resolveDir: `${root}bench` },
    outfile: file,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    conditions: [runtime],
    external: ['node:*', 'cloudflare:*', 'bun'],
    logLevel: 'error',
  })
  if (runtime === 'deno') return [bin('deno'), ['run', '-A', '--no-config', file]]
  if (runtime === 'bun') return [bin('bun'), [file]]
  const config = join(scratch, `${name}.capnp`)
  writeFileSync(config, workerdConfig(`${name}.js`))
  return [bin('workerd'), ['test', config]]
}

/** Source text that defines `fetch` as the named router's, or as a bare handler. */
export function peerModule(runtime, name, routes) {
  const respond = "() => new Response('answered')"
  if (name === 'bare') return `const fetch = ${respond}`
  const adapts = name === 'Elysia' && runtime === 'workerd'
  return `import { build } from '${root}bench/peers/${name.toLowerCase()}.js'
    ${adapts ? "import { CloudflareAdapter as adapter } from 'elysia/adapter/cloudflare-worker'" : ''}
    const handlerFor = (pattern) => [pattern.match(/(?<=\\/[:*])\\w+/g)?.at(-1), ${respond}]
    const fetch = build(${JSON.stringify(routes)}, handlerFor${adapts ? ', { adapter }' : ''})`
}

/** Runs a suite of `inside/` in a fresh process of the runtime, and returns its figures. */
export function runInside(runtime, suite, input) {
  const report = 'console.log("RESULT", JSON.stringify(await measure()))'
  const command = commandFor(
    runtime,
    `import { prepare } from './inside/${suite}.js'
    const measure = prepare(${JSON.stringify(input)})
    ${runtime === 'workerd' ? `export default { async test() { ${report} } }` : report}`,
  )
  return JSON.parse(/RESULT (.*)/.exec(output(...command))[1])
}

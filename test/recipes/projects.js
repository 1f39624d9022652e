// Turns a section of docs/reference/integrations.md into a project in an empty folder, and serves that project.
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { fetch, Response } from 'miniflare'
import { bin, COMPATIBILITY_DATE, root } from '../../scripts/tools.js'
import { linkPackage } from '../support/built.js'
import { pageText } from '../support/docs.js'
import { fill } from '../support/folders.js'
import { run } from '../support/package.js'
import { freePort, startProcess, startWorkers } from '../support/servers.js'
import { typeErrors } from '../support/typecheck.js'

export const LIBRARIES = `${root}test/recipes`

const RUNTIME_NAMES = { workerd: 'Workers', deno: 'Deno', bun: 'Bun' }

/**
 * The page's blocks, with the file and the runtimes that their first lines name. They are fenced as
 * `typescript`, because the quick tests check each `ts` block without these libraries.
 */
export const BLOCKS = pageText('docs/reference/integrations.md')
  .split(/^## /m)
  .flatMap((section) =>
    [...section.matchAll(/^```typescript\n(.*?)^```/gms)].map(([, code]) => {
      const [, file, runtimes] = /^\/\/ ([\w-]+\.ts)(?:, on (.*))?\n/.exec(code)
      return { heading: section.split('\n', 1)[0], file, runtimes, code }
    }),
  )

export const blocksFor = (heading, runtime) =>
  BLOCKS.filter((block) => block.heading === heading).filter(
    ({ runtimes }) => !runtimes || runtimes.includes(RUNTIME_NAMES[runtime]),
  )

/** Writes a recipe's files as they are printed, and links the packages that they need. */
export function createProject(folder, heading, runtime) {
  const files = blocksFor(heading, runtime).map(({ file, code }) => [file, code])
  fill(folder, { ...Object.fromEntries(files), 'package.json': '{ "type": "module" }' })
  mkdirSync(join(folder, 'node_modules'))
  const link = (from, name) =>
    symlinkSync(join(from, 'node_modules', name), join(folder, 'node_modules', name))
  for (const name of readdirSync(`${LIBRARIES}/node_modules`)) link(LIBRARIES, name)
  linkPackage(folder)
  return folder
}

// `wrangler types` writes the Env interface for a user.
const WORKERS_TYPES = `/// <reference path="${root}node_modules/@cloudflare/workers-types/index.d.ts" />
declare namespace Cloudflare { interface Env { DB: D1Database } }`

/** Checks every file of a project, under the types of its runtime. Deno gets the DOM's. */
export function projectTypeErrors(folder, runtime) {
  if (runtime === 'workerd') fill(folder, { 'worker.d.ts': WORKERS_TYPES })
  const files = readdirSync(folder).filter((name) => name.endsWith('.ts'))
  const types = { workerd: 'node', deno: 'node', bun: 'bun' }[runtime]
  const lib = runtime === 'deno' ? 'es2024,dom' : 'es2024'
  const flags = ['--typeRoots', `${root}node_modules/@types`, '--types', types, '--lib', lib]
  return typeErrors(files, { cwd: folder, flags })
}

/** Bundles a Worker with wrangler, and returns Miniflare's options for it. */
export function workerOf(folder, entry, env) {
  const settings = ['--name=recipe', `--compatibility-date=${COMPATIBILITY_DATE}`]
  run(folder, bin('wrangler'), ['deploy', entry, '--dry-run', '--outdir=out', ...settings])
  const path = join(folder, 'out', entry.replace(/\.ts$/, '.js'))
  return {
    modulesRoot: folder,
    modules: [{ type: 'ESModule', path, contents: readFileSync(path, 'utf8') }],
    bindings: env,
    outboundService: fetchOnLoopback,
  }
}

/** Stands in for a Worker's network, so that no library can send anything off the machine. */
function fetchOnLoopback(request) {
  const isLocal = new URL(request.url).hostname === '127.0.0.1'
  return isLocal ? fetch(request) : new Response('Only loopback is reachable', { status: 502 })
}

/** Serves the default export of `entry`. Deno and Bun run the files without a bundler. */
export async function serveProject(folder, runtime, entry, env, workerOptions) {
  if (runtime === 'workerd') {
    const server = await startWorkers({ ...workerOf(folder, entry, env), ...workerOptions })
    // Miniflare's front port adds the client's address, as Cloudflare does.
    return { ...server, port: server.front }
  }
  const port = await freePort()
  const permissions = ['--allow-net=127.0.0.1', '--allow-env', '--allow-read', '--allow-write=.']
  const deno = ['serve', ...permissions, '--host=127.0.0.1', `--port=${port}`, entry]
  if (runtime === 'deno') return startRuntime('deno', deno, port, folder, env)
  const onLoopback = `import app from './${entry}'
    Bun.serve({ hostname: '127.0.0.1', port: ${port}, fetch: app.fetch, websocket: app.websocket })`
  fill(folder, { 'on-loopback.js': onLoopback })
  return startRuntime('bun', ['--no-install', 'on-loopback.js'], port, folder, env)
}

/** Libraries skip some checks under Vitest's variables, so those are replaced. */
export const startRuntime = (runtime, args, port, cwd, env) =>
  startProcess(bin(runtime), args, port, {
    cwd,
    env: { NODE_ENV: 'production', TEST: undefined, DO_NOT_TRACK: '1', ...env },
  })

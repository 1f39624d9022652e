// Starts apps on the real runtimes, on loopback.
import { spawn } from 'node:child_process'
import { randomInt } from 'node:crypto'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { buildSync } from 'esbuild'
import { convertV4MiniflareOptions, Miniflare } from 'miniflare'
import { COMPATIBILITY_DATE, quietEnv, root, runtimeBin } from '../../scripts/tools.js'
import { canConnect } from './http.js'

export const scratchFolder = () => mkdtempSync(join(tmpdir(), 'preroute-'))
export const remove = (folder) => rmSync(folder, { recursive: true, force: true })

/** Below the ports that the system hands out, which another test could get before this one listens. */
export async function freePort() {
  const port = randomInt(10_100, 32_000)
  const server = createServer().listen(port, '127.0.0.1')
  try {
    await once(server, 'listening')
  } catch {
    return freePort()
  }
  await once(server.close(), 'close')
  return port
}

/** Runs a command, with its children, until `stop`. Resolves once it listens on the port. */
export async function startProcess(command, args, port, { env, cwd = root } = {}) {
  const child = spawn(command, args, {
    cwd,
    env: { ...quietEnv, PORT: port, ...env },
    detached: true,
  })
  let log = ''
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => (log = (log + text).slice(-100_000)))
  }
  const closed = once(child, 'close')
  const stop = async () => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, 'SIGKILL')
    await closed
  }
  for (let tries = 0; !(await canConnect(port)); tries++) {
    if (child.exitCode !== null || tries > 1000) {
      await stop()
      throw new Error(`${command} did not start:\n${log}`)
    }
    await sleep(50)
  }
  return { port, origin: `http://127.0.0.1:${port}`, pid: child.pid, log: () => log, stop }
}

export const bundle = (file, define = {}) =>
  buildSync({
    entryPoints: [file],
    absWorkingDir: root,
    bundle: true,
    write: false,
    format: 'esm',
    external: ['cloudflare:*'],
    define: Object.fromEntries(
      Object.entries(define).map(([name, it]) => [name, JSON.stringify(it)]),
    ),
  }).outputFiles[0].text

/** `port` is workerd's own socket, which sees URLs untidied; `front` has Miniflare before it. */
export async function startWorkers(...workers) {
  const port = await freePort()
  const common = {
    modules: true,
    compatibilityDate: COMPATIBILITY_DATE,
  }
  const list = workers.map((worker, i) => ({
    ...common,
    name: 'main',
    ...worker,
    unsafeDirectSockets: i === 0 ? [{ host: '127.0.0.1', port }] : [],
  }))
  let log = ''
  const handleStructuredLogs = ({ message }) => (log += `${message}\n`)
  const miniflare = new Miniflare(
    convertV4MiniflareOptions({
      host: '127.0.0.1',
      cf: { colo: 'TEST' },
      handleStructuredLogs,
      workers: list,
    }),
  )
  const front = Number((await miniflare.ready).port)
  return {
    port,
    front,
    miniflare,
    origin: `http://127.0.0.1:${port}`,
    log: () => log,
    stop: () => miniflare.dispose(),
  }
}

/** Miniflare's settings for a Worker that runs first, with this folder as ASSETS. */
export const assetsIn = (directory, assetConfig = { html_handling: 'none' }) => ({
  directory,
  binding: 'ASSETS',
  routerConfig: { has_user_worker: true, invoke_user_worker_ahead_of_assets: true },
  assetConfig,
})

/** Serves a module's default export. `define` replaces global names; PUBLIC is a folder of files. */
export async function serve(runtime, file, define = {}) {
  const script = bundle(file, define)
  const { PUBLIC } = define
  if (runtime === 'workerd') return startWorkers({ script, assets: PUBLIC && assetsIn(PUBLIC) })
  const [folder, port] = [scratchFolder(), await freePort()]
  writeFileSync(join(folder, 'app.js'), script)
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }')
  const address = `hostname: '127.0.0.1', port: ${port}`
  writeFileSync(
    join(folder, 'bun.js'),
    `import app from './app.js'
    Bun.serve({ ${address}, fetch: app.fetch, websocket: app.websocket })`,
  )
  writeFileSync(
    join(folder, 'node.js'),
    `import { serve } from '${root}node_modules/srvx/dist/adapters/node.mjs'
    import app from './app.js'
    serve({ ${address}, fetch: app.fetch })`,
  )
  const args =
    runtime === 'deno'
      ? [
          'serve',
          '--allow-net=127.0.0.1',
          `--allow-read=${PUBLIC ?? folder}`,
          '--host=127.0.0.1',
          `--port=${port}`,
          'app.js',
        ]
      : [`${runtime}.js`]
  const server = await startProcess(runtimeBin(runtime), args, port, { cwd: folder })
  return { ...server, front: port, stop: () => server.stop().then(() => remove(folder)) }
}

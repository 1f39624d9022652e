import { mkdirSync, mkdtempSync } from 'node:fs'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

export const RUNTIMES = ['workerd', 'deno', 'bun']

/** Node too, through srvx. It has no WebSockets. */
export const SERVERS = [...RUNTIMES, 'node']

/** `npm run test:oldest` sets this, and apps are then served by the oldest supported versions. */
export const wantsOldest = Boolean(process.env.OLDEST_RUNTIMES)

export const OLDEST_COMPATIBILITY_DATE = '2023-03-01'

/** A new folder inside the project, so that the files in it find the packages. */
export function scratchInProject(name) {
  mkdirSync(`${root}.scratch`, { recursive: true })
  return mkdtempSync(`${root}.scratch/${name}-`)
}

/** The path of a dev dependency's command. */
export const bin = (name) => `${root}node_modules/.bin/${name}`

/** Both versions of TypeScript call their command `tsc`, so `bin` could give either. */
export const TSC = {
  7: `${root}node_modules/typescript/bin/tsc`,
  5.9: `${root}node_modules/typescript5/bin/tsc`,
}

/** The command that serves apps on `deno`, `bun` or `node`. */
export const runtimeBin = (name) =>
  wantsOldest ? `${root}test/oldest/node_modules/.bin/${name}` : bin(name)

/** The environment for child processes, with the tools' update checks and telemetry off. */
export const quietEnv = {
  ...process.env,
  NO_COLOR: '1',
  DENO_NO_UPDATE_CHECK: '1',
  WRANGLER_SEND_METRICS: 'false',
  CLOUDFLARE_CF_FETCH_ENABLED: 'false',
}

export const COMPATIBILITY_DATE = wantsOldest ? OLDEST_COMPATIBILITY_DATE : '2026-12-01'

/** A config for bare workerd that runs one module, and serves it if there is a port. It reaches loopback only. */
export const workerdConfig = (file, port) => `
using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [(name = "main", worker = (
    modules = [(name = "main.js", esModule = embed "${file}")],
    compatibilityDate = "${COMPATIBILITY_DATE}")),
    (name = "internet", network = (allow = ["127.0.0.1/32"]))],
  sockets = [${port ? `(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")` : ''}]);`

import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

/** The path of a dev dependency's command. */
export const bin = (name) => `${root}node_modules/.bin/${name}`

/** The environment for child processes, with the tools' update checks and telemetry off. */
export const quietEnv = {
  ...process.env,
  NO_COLOR: '1',
  DENO_NO_UPDATE_CHECK: '1',
  WRANGLER_SEND_METRICS: 'false',
  CLOUDFLARE_CF_FETCH_ENABLED: 'false',
}

export const COMPATIBILITY_DATE = '2026-12-01'

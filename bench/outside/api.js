// The small API over loopback.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../../scripts/tools.js'
import { checkAnswer, initFor, KINDS } from '../apps/api.js'
import { scratch } from '../runtimes.js'
import { requestsPerSecond } from './wrk.js'

export const API_APPS = ['preroute', 'Hono', 'h3', 'Elysia', 'bare']

export function apiThroughput(runtime, kind) {
  const wanted = KINDS[kind](17)
  const { method, body = '', headers } = initFor(wanted)
  const script = join(scratch, 'api.lua')
  const lines = Object.entries(headers).map(
    ([name, value]) => `wrk.headers["${name}"] = "${value}"`,
  )
  const own = lines.filter((line) => !line.includes('content-length'))
  writeFileSync(
    script,
    [`wrk.method = "${method}"`, body && `wrk.body = [==[${body}]==]`, ...own].join('\n'),
  )
  const sources = API_APPS.map((name) => [
    name,
    `import { fetch } from '${root}bench/apps/${name.toLowerCase()}.js'`,
  ])
  return requestsPerSecond(runtime, Object.fromEntries(sources), {
    expectsErrors: wanted.status >= 400,
    async argsFor(origin) {
      await checkAnswer(origin, wanted, await fetch(origin + wanted.path, initFor(wanted)))
      return ['-s', script, origin + wanted.path]
    },
  })
}

// Runs the manual's Redis store in two processes, against a real Redis.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createClient } from 'redis'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { bin, scratchInProject } from '../../scripts/tools.js'
import { codeBlocks } from '../support/docs.js'
import { send } from '../support/http.js'
import { freePort, remove, startProcess } from '../support/servers.js'

const folder = scratchInProject('redis')
const apps = []
let redis

const startRedis = (port) =>
  startProcess('redis-server', ['--bind', '127.0.0.1', '--port', port, '--save', ''], port, {
    cwd: folder,
  })

beforeAll(async () => {
  redis = await startRedis(await freePort())
  const { code } = codeBlocks('docs/reference/rate-limit.md').find(({ heading }) =>
    heading.includes('Redis'),
  )
  writeFileSync(join(folder, 'app.ts'), code.replace('6379', redis.port))
  writeFileSync(
    join(folder, 'main.ts'),
    `import { serve } from 'srvx'
    import app from './app.ts'
    serve({ hostname: '127.0.0.1', port: process.env.PORT, fetch: app.fetch })`,
  )
  for (const runtime of ['node', 'bun']) {
    apps.push(await startProcess(bin(runtime), ['main.ts'], await freePort(), { cwd: folder }))
  }
})
afterAll(async () => {
  await Promise.all([...apps, redis].map((server) => server?.stop()))
  remove(folder)
})

const statusAt = async ({ port }, localAddress) => (await send(port, '/', { localAddress })).status

test('two processes share one limit, which ends with its window', async () => {
  const responses = await Promise.all(
    Array.from({ length: 120 }, (_, index) => send(apps[index % 2].port, '/')),
  )
  const refusals = responses.filter(({ status }) => status !== 200)
  expect(refusals.map(({ status }) => status)).toEqual(Array(20).fill(429))
  expect(refusals[0].headers['retry-after']).toMatch(/^(?:[1-5]?\d|60)$/)
  expect(await statusAt(apps[0], '127.0.0.2')).toBe(200)

  // The window is cut short. Refused requests must not extend it again.
  const client = await createClient({ url: `redis://127.0.0.1:${redis.port}` }).connect()
  const wasShortened = await client.pExpire('rate-limit:api:ip:127.0.0.1', 300, 'LT')
  client.destroy()
  expect(wasShortened).toBe(1)
  await expect.poll(() => statusAt(apps[1]), { timeout: 10_000 }).toBe(200)
})

test('requests fail while Redis is down, and pass again once it is back', async () => {
  await redis.stop()
  for (const app of apps) expect(await statusAt(app)).toBe(500)
  redis = await startRedis(redis.port)
  for (const app of apps) await expect.poll(() => statusAt(app), { timeout: 20_000 }).toBe(200)
})

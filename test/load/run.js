// Sends mixed requests to each runtime on loopback and checks every answer.
// Usage: npm run load -- [requests per runtime]
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { Agent } from 'node:http'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import WebSocket from 'ws'
import { bin, RUNTIMES, workerdConfig } from '../../scripts/tools.js'
import { open, send } from '../support/http.js'
import { startOrigin } from '../support/origin.js'
import { bundle, freePort, remove, scratchFolder, serve, startProcess } from '../support/servers.js'

const TOTAL = Number(process.argv[2] ?? 1_000_000)
const CONNECTIONS = 32
const DEADLINE = 15 * 60_000
const APP = 'test/load/app.js'
const FORM = { 'content-type': 'application/x-www-form-urlencoded' }

/** Each gives a path, options, the status, and the body or the Location. */
const KINDS = [
  (id, ip) => [`/items/${id}`, {}, 200, `GET,${id},${ip},,`],
  (id, ip) => [`/v1/items/%C3%A9${id}`, {}, 200, `GET,é${id},${ip},,`],
  (id, ip) => [`/item.php?id=${id}`, {}, 200, `GET,${id},${ip},,`],
  (id, ip) => [
    `/private/${id}`,
    { headers: { authorization: `Bearer u${id}` } },
    200,
    `GET,${id},${ip},u${id},`,
  ],
  (id, ip) => [
    `/v1/items/${id}`,
    { method: 'POST', headers: FORM, body: `_method=PUT&n=${id}` },
    200,
    `PUT,${id},${ip},,_method=PUT&n=${id}`,
  ],
  (id) => [`/moved/${id}`, {}, 308, `/items/${id}`],
  (id) => [`/items/${id}/`, {}, 301, `/items/${id}`],
  (id) => [`/none/${id}`, {}, 404, 'Not Found'],
  (id) => [`/items/%${id}z%`, {}, 400, 'Malformed URL'],
  (id) => [id % 2 ? '/throw' : '/reject', {}, 500, 'Internal Server Error'],
  (id) => [
    `/hook/${['headers', 'token', 'match'][id % 3]}`,
    { headers: { authorization: 'Bearer t' } },
    500,
    'Internal Server Error',
  ],
  (id, ip) => [`/late/${id}`, {}, 200, `GET,${id},${ip},,`],
  () => ['/readyz', {}, 200, '{"status":"ok"}'],
]

async function one(port, agent, id) {
  if (id % 100 === 99) return abortUpload(port, id)
  const ip = `198.51.${id % 251}.${id % 241}`
  if (id % 100 === 49) return overWebSocket(port, id, ip)
  const origin = `https://o${id}.test`
  const [path, options, status, expected] = KINDS[id % KINDS.length](id, ip)
  const headers = { ...options.headers, origin, 'x-forwarded-for': ip }
  const answer = await send(port, path, { ...options, headers, agent })
  assert.deepEqual([answer.status, answer.headers.location ?? answer.text], [status, expected])
  // What is answered before the lookup never reaches cors.
  const isEarly = status === 308 || status === 400 || path === '/readyz'
  assert.equal(answer.headers['access-control-allow-origin'], isEarly ? undefined : origin)
}

/** Every other one goes through the proxy, and some end without a goodbye. */
async function overWebSocket(port, id, ip) {
  const isRelayed = id % 200 === 49
  const url = `ws://127.0.0.1:${port}/socket/${isRelayed ? 'relayed' : 'own'}`
  const socket = new WebSocket(url, { headers: { 'x-forwarded-for': ip } })
  await once(socket, 'open')
  socket.send(String(id))
  const [echo] = await once(socket, 'message')
  assert.equal(String(echo), isRelayed ? String(id) : `${id} ${ip}`)
  if (id % 3 === 0) socket.terminate()
  else socket.close(1000)
}

/** Breaks off while methodOverride, bodyLimit or the handler is reading. */
async function abortUpload(port, id) {
  const framing = id % 3 === 0 ? {} : { 'content-length': 5000 }
  const outgoing = open(port, `/items/${id}`, { method: 'POST', headers: { ...FORM, ...framing } })
  await new Promise((resolve) => outgoing.write(id % 200 === 99 ? '_method=PUT&a=' : 'a=', resolve))
  await sleep(2)
  outgoing.socket.resetAndDestroy()
}

/** workerd on its own, so that its memory can be read. */
async function serveOnWorkerd() {
  const [cwd, port] = [scratchFolder(), await freePort()]
  writeFileSync(join(cwd, 'app.js'), bundle(APP, names))
  writeFileSync(join(cwd, 'app.capnp'), workerdConfig('app.js', port))
  const server = await startProcess(bin('workerd'), ['serve', 'app.capnp'], port, { cwd })
  return { ...server, stop: () => server.stop().then(() => remove(cwd)) }
}

function megabytesOf(session) {
  const sizes = execFileSync('ps', ['-o', 'rss=', '-g', String(session)], { encoding: 'utf8' })
  return Math.round(sizes.match(/\d+/g).reduce((sum, size) => sum + Number(size), 0) / 1024)
}

const upstream = await startOrigin()
const names = { UPSTREAM: upstream.url }

for (const runtime of RUNTIMES) {
  const server = runtime === 'workerd' ? await serveOnWorkerd() : await serve(runtime, APP, names)
  const agent = new Agent({ keepAlive: true })
  const memory = []
  const start = Date.now()
  let sent = 0
  const connection = async () => {
    while (sent < TOTAL) {
      assert.ok(Date.now() - start < DEADLINE, 'The run took too long')
      if (++sent % Math.ceil(TOTAL / 20) === 0) memory.push(megabytesOf(server.pid))
      await one(server.port, agent, sent)
    }
  }
  try {
    await Promise.all(Array.from({ length: CONNECTIONS }, connection))
    await sleep(200)
    const { unhandled, logged, lateAsked, lateRight } = JSON.parse(
      (await send(server.port, '/counts')).text,
    )
    console.log(
      `${runtime}: ${sent} requests in ${(Date.now() - start) / 1000} s, ${logged} errors logged, ${unhandled} unhandled, ${lateRight} late reads`,
    )
    console.log(`  resident MB after each twentieth: ${memory.join(' ')}`)
    assert.deepEqual([unhandled, lateRight], [0, lateAsked])
    // A shorter run ends while the heap is still growing to its working size.
    if (TOTAL >= 1_000_000) {
      assert.ok(
        Math.max(...memory.slice(15)) < 1.2 * Math.max(...memory.slice(0, 10)),
        'Memory grows',
      )
    }
  } finally {
    sent = TOTAL
    agent.destroy()
    await server.stop()
  }
}
upstream.stop()

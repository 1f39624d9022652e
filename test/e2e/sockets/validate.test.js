import { once } from 'node:events'
import { connect } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { SERVERS, wantsOldest } from '../../../scripts/tools.js'
import { answerTo, open, send } from '../../support/http.js'
import { serving } from '../../support/serving.js'

const upload = (filename) => ({
  method: 'POST',
  headers: { 'content-type': 'multipart/form-data; boundary=b' },
  body: [
    '--b\r\nContent-Disposition: form-data; name="title"\r\n\r\n',
    `--b\r\nContent-Disposition: form-data; name="photo"; filename="${filename}"`,
    'Content-Type: application/octet-stream\r\n\r\n',
    '--b--\r\n',
  ].join('\r\n'),
})

describe.each(SERVERS)('on %s', (runtime) => {
  const it = serving(runtime, 'test/e2e/apps/validated.js')

  test.each([
    ['POST', {}],
    ['POST', { 'content-length': 0, 'content-type': 'application/json' }],
    ['POST', { 'content-length': 0, 'content-type': 'text/plain' }],
    ['POST', { 'transfer-encoding': 'chunked' }],
    ['DELETE', {}],
    ['GET', { 'content-type': 'application/json' }],
  ])('the schema gets undefined for a %s with %j and no body', async (method, headers) => {
    expect((await send(it.port, '/optional', { method, headers })).text).toBe('undefined')
    const { status, text } = await send(it.port, '/required', { method, headers })
    expect([status, JSON.parse(text).issues.length]).toEqual([400, 1])
  })

  test.each([3, 50_000, 90_000])(
    'a body of %i bytes that is not kept arrives whole, in pieces too',
    async (size) => {
      const body = JSON.stringify({ text: 'a'.repeat(size) })
      for (const framing of [{ 'content-length': body.length }, {}]) {
        const outgoing = open(it.port, '/taken', {
          method: 'POST',
          headers: { 'content-type': 'application/json', ...framing },
        })
        outgoing.write(body.slice(0, 5))
        await sleep(20)
        expect((await answerTo(outgoing.end(body.slice(5)))).text).toBe(String(size))
      }
    },
  )

  test.runIf(runtime === 'deno' && !wantsOldest)(
    'the connection outlasts a body that was too large',
    async () => {
      const socket = connect(it.port, '127.0.0.1')
      const head = 'POST /taken HTTP/1.1\r\nhost: a.test\r\ntransfer-encoding: chunked\r\n\r\n'
      socket.write(`${head}20000\r\n${'1'.repeat(0x20000)}\r\n`)
      const [refusal] = await once(socket, 'data')
      socket.write('1\r\n1\r\n0\r\n\r\n')
      await sleep(50)
      socket.write('GET /optional HTTP/1.1\r\nhost: a.test\r\nconnection: close\r\n\r\n')
      expect(`${refusal}${await buffer(socket)}`).toMatch(/^HTTP\/1.1 413.*HTTP\/1.1 200/s)
    },
  )

  test('an empty file input is left out, but an empty text and an empty file are not', async () => {
    expect((await send(it.port, '/upload', upload(''))).text).toBe('["","none"]')
    expect((await send(it.port, '/upload', upload('a.png'))).text).toBe('["",0]')
  })
})

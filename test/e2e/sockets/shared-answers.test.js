import { describe, expect, test } from 'vitest'
import { SERVERS, wantsOldest } from '../../../scripts/tools.js'
import { send } from '../../support/http.js'
import { serving } from '../../support/serving.js'

describe.each(SERVERS)('on %s', (runtime) => {
  const it = serving(runtime, 'test/e2e/apps/shared-answers.js')

  async function ask(kind, who, method) {
    const options = { method, headers: { origin: `https://${who}.test` } }
    const { status, headers } = await send(it.port, `/${kind}/${who}`, options)
    return [status, headers['set-cookie'], headers['access-control-allow-origin']]
  }

  test("headers that a cache keeps never get one client's", async () => {
    expect((await ask('cached', 'first'))[1]).toEqual(['who=first'])
    expect((await ask('cached', 'second')).slice(0, 2)).toEqual([200, undefined])
  })

  test('nor do those of a cache between two of our middleware', async () => {
    expect((await ask('between', 'first'))[2]).toBe('https://first.test')
    expect(await ask('between', 'second')).toEqual([200, undefined, undefined])
  })

  test.runIf(runtime === 'deno' && !wantsOldest)(
    'a Response with a body serves many clients, each with its own headers',
    async () => {
      for (const method of ['HEAD', 'GET']) {
        expect((await ask('shared', 'first', method)).slice(0, 2)).toEqual([200, ['who=first']])
        expect((await ask('shared', 'second', method)).slice(0, 2)).toEqual([200, undefined])
      }
    },
  )

  test.runIf(runtime === 'deno')('a clone gives what a plain copy does', async () => {
    const [ours, plain] = await Promise.all(
      ['/copies', '/plain-copies'].map(async (path) =>
        JSON.parse((await send(it.port, path)).text),
      ),
    )
    expect(ours).toEqual(plain)
  })

  test('a fetched answer can be edited after secureHeaders, though that added nothing', async () => {
    expect((await send(it.port, '/fetched')).headers.stamp).toBe('1')
  })

  // Old Bun copies such a body as an empty one.
  test.skipIf(runtime === 'bun' && wantsOldest)(
    'an answer whose body was read goes to onError',
    async () => {
      const { text, headers } = await send(it.port, '/read')
      expect([text, headers['x-frame-options']]).toEqual(['handled', 'SAMEORIGIN'])
    },
  )
})

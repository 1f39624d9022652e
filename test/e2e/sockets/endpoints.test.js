import { Validator } from '@seriousme/openapi-schema-validator'
import * as fc from 'fast-check'
import { createClient } from 'preroute/client'
import { describe, expect, test } from 'vitest'
import { SERVERS } from '../../../scripts/tools.js'
import { send } from '../../support/http.js'
import { forAll, glued, PATH_PIECES } from '../../support/random.js'
import { bundle, startWorkers } from '../../support/servers.js'
import { serving } from '../../support/serving.js'
import { AWKWARD, callEach, ENDPOINTS, echoInput } from '../apps/echo-api.js'

const APP = 'test/e2e/apps/endpoints.js'

function echoOf(text) {
  const input = echoInput(text)
  return { ...input, params: { tenant: 'a', ...input.params }, at: '1970-01-01T00:00:00.000Z' }
}

const RESULTS = {
  echo: echoOf(AWKWARD),
  upload: ['é', 'a.txt', 'bytes'],
  nothing: 204,
  own: 'Own',
  aborted: 'AbortError',
}

const jsonAt = async (port, path) => JSON.parse((await send(port, path)).text)

describe.each(SERVERS)('on %s', (runtime) => {
  const it = serving(runtime, APP)
  const client = () => createClient(ENDPOINTS, { baseUrl: `${it.server.origin}/t/a` })

  test('the endpoints answer a client', async () => {
    expect(await callEach(client())).toEqual(RESULTS)
  })

  test("the client runs on the runtime's own fetch", async () => {
    expect(await jsonAt(it.port, '/calls')).toEqual(RESULTS)
  })

  test('any value arrives as it was given', () => {
    const texts = fc.oneof(glued(PATH_PIECES), fc.string({ unit: 'binary' })).filter(Boolean)
    const arrives = async (text) =>
      expect((await client().echo(echoInput(text))).body).toEqual(echoOf(text))
    return forAll([texts], arrives, 100)
  })

  test('the document is valid', async () => {
    const document = await jsonAt(it.port, '/openapi.json')
    expect(await new Validator().validate(document)).toEqual({ valid: true })
    expect(Object.keys(document.paths)).toContain('/t/{tenant}/echo/{id}/{name}.json/{rest}')
  })
})

test('the client calls through a service binding', async () => {
  const script = bundle(APP)
  const server = await startWorkers(
    { script, serviceBindings: { SERVICE: 'api' } },
    { script, name: 'api' },
  )
  expect(await jsonAt(server.port, '/calls').finally(server.stop)).toEqual(RESULTS)
})

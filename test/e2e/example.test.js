// The example, started by the commands that the README gives.
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { RUNTIMES } from '../../scripts/tools.js'
import { startExample } from '../support/example.js'
import { send } from '../support/http.js'

describe.each(RUNTIMES)('on %s', (runtime) => {
  let server
  beforeAll(async () => {
    server = await startExample(runtime)
  })
  afterAll(() => server?.stop())

  test.each([
    ['/api/v1/notes/1', 200, 'Old links keep working'],
    ['/note.php?id=1', 200, 'Old links keep working'],
    ['/api/v1/nothing', 404, 'No such endpoint'],
    ['/company/team', 301, ''],
    ['/livez', 200, '"ok"'],
    ['/_inspect', 200, 'Nothing to mend'],
  ])('%s gives %i', async (path, status, text) => {
    expect(await send(server.port, path)).toMatchObject({
      status,
      text: expect.stringContaining(text),
    })
  })

  test('a form deletes a note', async () => {
    const headers = { 'content-type': 'application/x-www-form-urlencoded' }
    const answer = await send(server.port, '/notes/2', {
      method: 'POST',
      headers,
      body: '_method=DELETE',
    })
    expect([answer.status, (await send(server.port, '/api/v2/notes/2')).status]).toEqual([303, 404])
  })
})

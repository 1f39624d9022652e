import { writeFileSync } from 'node:fs'
import { afterAll, expect, test, vi } from 'vitest'
import { scratchInProject } from '../../../scripts/tools.js'
import { codeBlocks } from '../../support/docs.js'
import { remove } from '../../support/servers.js'

const folder = scratchInProject('endpoint-docs')
afterAll(() => remove(folder))

test("the manual's client talks to the manual's server", async () => {
  for (const { code } of codeBlocks('docs/reference/endpoints.md')) {
    writeFileSync(`${folder}/${/[\w-]+\.ts/.exec(code)}`, code)
  }
  const { app } = await import(`${folder}/notes-server.ts`)
  vi.stubGlobal('fetch', app.fetch)
  const log = vi.spyOn(console, 'log').mockImplementation(() => {})
  await import(`${folder}/notes-client.ts`)
  expect(log.mock.calls).toEqual([['Hello']])
})

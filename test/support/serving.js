import { afterAll, beforeAll } from 'vitest'
import { startOrigin } from './origin.js'
import { serve } from './servers.js'

/** Serves an app for one suite, with an origin of its own as UPSTREAM. Read the result in tests. */
export function serving(runtime, file, define) {
  const it = {}
  beforeAll(async () => {
    it.origin = await startOrigin()
    it.server = await serve(runtime, file, { UPSTREAM: it.origin.url, ...define })
    it.port = it.server.port
  })
  afterAll(async () => {
    await it.server?.stop()
    it.origin.stop()
  })
  return it
}

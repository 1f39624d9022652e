// A small file over loopback. Hono 5 has no serveStatic for Deno or Bun, so the peer is Hono 4's.
import { join } from 'node:path'
import { fill } from '../../test/support/folders.js'
import { scratch } from '../runtimes.js'
import { requestsPerSecond } from './wrk.js'

const CONTENT = 'a { color: inherit }\n'.repeat(100)

export function fileThroughput(runtime, path) {
  const contents = { '/assets/site.css': CONTENT, '/docs/index.html': CONTENT }
  const folder = JSON.stringify(fill(join(scratch, 'public'), contents))
  const sources = {
    preroute: `import { Router } from 'preroute'
      import { serveFiles, staticFiles } from 'preroute/files'
      const { fetch } = new Router().notFound(serveFiles(staticFiles({ directory: ${folder} })))`,
    Hono: `import { Hono } from 'hono4'
      import { serveStatic } from 'hono4/${runtime}'
      const { fetch } = new Hono().use(serveStatic({ root: ${folder} }))`,
  }
  const argsFor = async (origin) => {
    const text = await (await fetch(origin + path)).text()
    if (text !== CONTENT) throw new Error(`${path} was answered wrongly`)
    return [origin + path]
  }
  return requestsPerSecond(runtime, sources, { argsFor })
}

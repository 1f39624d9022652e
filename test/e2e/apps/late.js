// Uses the context after the answer. UPSTREAM is defined when it is bundled.
import { Router } from 'preroute'
import { upgrading } from '../../support/upgrade.js'

const soon = () => new Promise((resolve) => setTimeout(resolve, 30))

function everythingOf(c) {
  const { method, scheme, path, search, route, clientIp, state } = c
  const copy = c.toRequest()
  return JSON.stringify({
    line: `${method} ${scheme} ${path}${search} ${route} ${c.params.id} ${c.query.get('q')}`,
    hasHost: c.host === c.url.host && c.original.host === c.host,
    clientIp,
    state,
    header: c.request.headers.get('x-mark'),
    copy: [
      copy.method,
      new URL(copy.url).pathname,
      copy.headers.get('x-mark'),
      copy.signal.aborted,
    ],
  })
}

const report = (text) => fetch(`${UPSTREAM}/echo`, { headers: { 'x-report': text } })
const toUpstream = (c) => Object.assign(c, { host: new URL(UPSTREAM).host }).toRequest()

const reportLater = (c) => c.waitUntil(soon().then(() => report(everythingOf(c))))
async function reportAfterwards(c, next) {
  const response = await next()
  c.waitUntil(report(everythingOf(c)))
  return response
}
const throwAfterwards = async (_, next) => JSON.parse((await next()).statusText)

let cancels = 0

const routes = () =>
  new Router()
    .all('/work/:id', async (c) => {
      if (c.query.has('reads')) await c.request.text()
      reportLater(c)
      return new Response('sent')
    })
    .get('/stream/:id', (c) => {
      const pull = async (stream) => {
        await soon()
        stream.enqueue(new TextEncoder().encode(everythingOf(c)))
        stream.close()
      }
      return new Response(new ReadableStream({ pull }))
    })
    .get(
      '/socket/:id',
      reportAfterwards,
      upgrading((_, c) => everythingOf(c)),
    )
    .all('/mirror', (c) => {
      c.waitUntil(fetch(toUpstream(c)))
      return new Response('sent')
    })
    .all('/mirror-later', (c) => {
      const copy = toUpstream(c)
      const reading = copy.body && copy.arrayBuffer()
      const { url, method, headers } = c.toRequest()
      c.waitUntil(soon().then(async () => fetch(url, { method, headers, body: await reading })))
      return new Response('sent')
    })
    .post('/echo', (c) => {
      c.waitUntil(Promise.resolve(c.toRequest().url))
      return new Response(c.request.body)
    })
    .get('/endless', () => {
      const pull = (stream) => soon().then(() => stream.enqueue(new Uint8Array(1)))
      return new Response(new ReadableStream({ pull, cancel: () => void cancels++ }))
    })
    .get('/silent', () => new Response(new ReadableStream({ cancel: () => void cancels++ })))
    .get('/cancels', () => Response.json(cancels))
    .get('/unannounced', (c) => {
      setTimeout(() => report(`${typeof c.clientIp} ${c.toRequest().method}`), 30)
      return new Response('sent')
    })
    .get('/wait', (c) => fetch(toUpstream(c)))
    .get('/fails-after', throwAfterwards, upgrading())
    .get('/fails-within', (c) => JSON.parse(upgrading()(c).statusText))

const app = routes().mount('/mounted', routes())
app.group('/outer').use(throwAfterwards).mount('/', new Router().get('/socket', upgrading()))
export default app.get('/', () => new Response('alive'))

// Event streams. `/notes/NAME` tells what the producer of `?as=NAME` has done.
import { Router, withHeaders } from 'preroute'
import { html, json, sse } from 'preroute/respond'

const notes = {}
const listeners = new Set()
const notesOf = (c) => (notes[c.query.get('as')] ??= { started: 0, made: 0, cleaned: 0 })
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms))
const aborted = (signal) =>
  new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)))

/** A route whose generator is counted, and has a clean-up that takes a moment. */
const counted = (generate) => (c) =>
  sse(
    c,
    async function* (stream) {
      notesOf(c).started++
      try {
        yield* generate(stream, notesOf(c))
      } finally {
        await sleep(5)
        notesOf(c).cleaned++
      }
    },
    { keepAlive: 20 },
  )

const streams = new Router()
  .get(
    '/ticking',
    counted(async function* () {
      for (;;) yield await sleep(5).then(() => 'tick')
    }),
  )
  .get(
    '/waiting',
    counted(async function* ({ signal }) {
      yield await aborted(signal)
    }),
  )
  .get(
    '/flood',
    counted(function* (_, own) {
      for (; own.made < 2000; own.made++) yield 'x'.repeat(65_536)
    }),
  )
  .get(
    '/failing',
    counted(function* () {
      yield 'first'
      throw new Error('The producer broke')
    }),
  )
  .get('/subscribed', (c) =>
    sse(c, ({ send }) => {
      notesOf(c).started++
      const timer = setInterval(() => send('tick'), 5)
      return () => {
        clearInterval(timer)
        notesOf(c).cleaned++
      }
    }),
  )
  .get('/news', (c) =>
    sse(c, (stream) => {
      notesOf(c).started++
      listeners.add(stream)
      return () => {
        listeners.delete(stream)
        notesOf(c).cleaned++
      }
    }),
  )
  .post('/news', async (c) => {
    const news = await c.request.json()
    for (const { send, close } of listeners) news ? send(news) : close()
    return json(listeners.size)
  })
  .post('/shout', (c) =>
    sse(c, async function* () {
      yield (await c.request.text()).toUpperCase()
    }),
  )
  .get('/silent', (c) =>
    sse(c, async function* () {
      yield await sleep(13_000).then(() => 'still here')
    }),
  )
  .get('/resumed', (c) =>
    sse(c, async function* () {
      await sleep(5)
      const last = c.request.headers.get('last-event-id')
      if (last) yield { event: 'resumed', data: last }
      else yield { id: 'a 1', retry: 10, data: c.query.get('data') }
    }),
  )

export default new Router()
  .use(async (_, next) => withHeaders(await next(), { 'x-wrapped': 'yes' }))
  .get('/', () => html(html`<title>Events</title>`))
  .get('/notes/:name', (c) => json(notes[c.params.name] ?? null))
  .mount('/events', streams)

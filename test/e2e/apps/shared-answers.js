// Answers that outlive their request, behind all that edits headers. UPSTREAM is defined when this is bundled.
import { Router, withHeaders } from 'preroute'
import { cors } from 'preroute/cors'
import { headersFile } from 'preroute/headers-file'
import { secureHeaders } from 'preroute/secure-headers'

function memoryCache() {
  let kept
  return async (_, next) => {
    if (kept) return new Response(kept.text, { headers: kept.headers })
    const response = await next()
    kept = { text: await response.clone().text(), headers: response.headers }
    return response
  }
}

async function stamp(_, next) {
  const response = await next()
  response.headers.set('stamp', '1')
  return response
}

async function readAnswer() {
  const response = new Response('hi')
  await response.text()
  return response
}

const MAKERS = [
  (init) => Response.json('é', init),
  ...['é', '', new Uint8Array(2), new URLSearchParams('a=1'), new Blob(['a'], { type: 'a/b' })].map(
    (body) => (init) => new Response(body, init),
  ),
]
const INITS = [
  undefined,
  {},
  { status: 201, statusText: 'Made' },
  { headers: { 'content-type': 'x/y', 'set-cookie': 'a=1' } },
]
const USES = [() => {}, (it) => it.headers.set('b', '1'), (it) => it.body, (it) => it.clone()]

/** What a copy gives for each kind of Response, after each earlier use of it. */
async function copiesBy(copy) {
  const results = []
  for (const make of MAKERS) {
    for (const [init, use] of INITS.flatMap((init) => USES.map((use) => [init, use]))) {
      const response = make(init)
      use(response)
      const made = copy(response)
      results.push([made.status, made.statusText, [...made.headers], await made.text()])
    }
  }
  return Response.json(results)
}

let shared
const hi = () => Response.json('hi')
const policy = () => cors({ origin: ['https://first.test'] })
const addsNothing = secureHeaders({
  crossOriginOpenerPolicy: false,
  crossOriginResourcePolicy: false,
  referrerPolicy: false,
  xContentTypeOptions: false,
  xFrameOptions: false,
})

export default new Router()
  .pre(headersFile('/:kind/first\n  Set-Cookie: who=first', { dialect: 'cloudflare' }))
  .get('/cached/:who', memoryCache(), hi)
  .get('/between/:who', policy(), memoryCache(), secureHeaders(), hi)
  .get('/shared/:who', secureHeaders(), policy(), () => (shared ??= hi()))
  .get('/fetched', stamp, addsNothing, () => fetch(`${UPSTREAM}/page`))
  .get('/read', secureHeaders(), policy(), readAnswer)
  .get('/copies', () => copiesBy((it) => withHeaders(it, {})))
  .get('/plain-copies', () => copiesBy((it) => new Response(it.body, it)))
  .onError(() => new Response('handled', { status: 500 }))

// Answers that outlive their request, behind all that edits headers. UPSTREAM is defined when this is bundled.
import { Router } from 'preroute'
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
  .onError(() => new Response('handled', { status: 500 }))

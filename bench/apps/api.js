// One small API, which each file beside this one writes in its router's own way.
import * as v from 'valibot'

export const ORIGIN = 'https://app.example'
export const MAX_BYTES = 10_000
export const POLICY = "default-src 'none'"

export const SECURE_HEADERS = {
  'content-security-policy': POLICY,
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'strict-origin-when-cross-origin',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'SAMEORIGIN',
}

/** What every answer has. */
export const HEADERS = { ...SECURE_HEADERS, 'access-control-allow-origin': ORIGIN, vary: 'Origin' }

export const Note = v.object({ text: v.string(), tags: v.array(v.string()) })

/** Gives the request of each kind for a number, with the status and the text that it should get. */
export const KINDS = {
  GET: (i) => ({
    path: `/users/owner-${i}?page=${i % 50}`,
    status: 200,
    text: `{"id":"owner-${i}","page":"${i % 50}"}`,
  }),
  404: (i) => ({ path: `/nothing/${i}`, status: 404 }),
  POST: (i) => ({
    path: '/notes',
    body: `{"text":"Note ${i}","tags":["a","b"]}`,
    status: 200,
    text: `{"saved":"Note ${i}"}`,
  }),
}

export const initFor = ({ body }) => ({
  method: body ? 'POST' : 'GET',
  body,
  headers: {
    origin: ORIGIN,
    ...(body && { 'content-type': 'application/json', 'content-length': body.length }),
  },
})

export async function checkAnswer(name, { path, status, text }, response) {
  const hasHeaders = Object.entries(HEADERS).every(
    ([key, it]) => response.headers.get(key)?.toLowerCase() === it.toLowerCase(),
  )
  const body = await response.text()
  const isJson = response.headers.get('content-type')?.startsWith('application/json')
  if (response.status !== status || !hasHeaders || (text && (body !== text || !isJson))) {
    throw new Error(
      `${name} answered ${path} wrongly: ${response.status} ${body} ${[...response.headers]}`,
    )
  }
}

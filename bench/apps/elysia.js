import { Elysia } from 'elysia'
import { MAX_BYTES, Note, ORIGIN, SECURE_HEADERS } from './api.js'

// By hand, since its plugins for these are packages of their own.
export const { fetch } = new Elysia()
  .headers({ ...SECURE_HEADERS, vary: 'Origin' })
  .onRequest(({ request: { headers }, set, status }) => {
    if (headers.get('origin') === ORIGIN) set.headers['access-control-allow-origin'] = ORIGIN
    if (headers.get('content-length') > MAX_BYTES) return status(413)
  })
  .get('/users/:id', ({ params, query }) => ({ id: params.id, page: query.page }))
  .post('/notes', ({ body }) => ({ saved: body.text }), { body: Note })

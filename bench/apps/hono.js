import { Hono } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import { cors } from 'hono/cors'
import { secureHeaders } from 'hono/secure-headers'
import { validator } from 'hono/validator'
import * as v from 'valibot'
import { MAX_BYTES, Note, ORIGIN, SECURE_HEADERS } from './api.js'

// Its defaults have more headers than ours.
const sameHeaders = secureHeaders({
  contentSecurityPolicy: { defaultSrc: ["'none'"] },
  referrerPolicy: SECURE_HEADERS['referrer-policy'],
  originAgentCluster: false,
  strictTransportSecurity: false,
  xDnsPrefetchControl: false,
  xDownloadOptions: false,
  xPermittedCrossDomainPolicies: false,
  xXssProtection: false,
  removePoweredBy: false,
})

export const { fetch } = new Hono()
  .use(sameHeaders, cors({ origin: [ORIGIN] }))
  .get('/users/:id', (c) => c.json({ id: c.req.param('id'), page: c.req.query('page') }))
  .post(
    '/notes',
    bodyLimit({ maxSize: MAX_BYTES }),
    validator('json', (json) => v.parse(Note, json)),
    (c) => c.json({ saved: c.req.valid('json').text }),
  )

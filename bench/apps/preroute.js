import { Router } from 'preroute'
import { bodyLimit } from 'preroute/body-limit'
import { cors } from 'preroute/cors'
import { secureHeaders } from 'preroute/secure-headers'
import { validate } from 'preroute/validate'
import { MAX_BYTES, Note, ORIGIN, POLICY } from './api.js'

export const { fetch } = new Router()
  .use(secureHeaders({ contentSecurityPolicy: POLICY, strictTransportSecurity: false }))
  .use(cors({ origin: [ORIGIN] }))
  .get('/users/:id', (c) => Response.json({ id: c.params.id, page: c.query.get('page') }))
  .post(
    '/notes',
    bodyLimit({ maxBytes: MAX_BYTES }),
    validate({ json: Note }, { keepBody: false }),
    (c) => Response.json({ saved: c.state.valid.json.text }),
  )

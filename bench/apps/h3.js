import { assertBodySize, H3, readValidatedBody } from 'h3'
import { MAX_BYTES, Note, ORIGIN, SECURE_HEADERS } from './api.js'

const SECURE = Object.entries(SECURE_HEADERS)

// By hand, since it has no middleware for the first six.
function setHeaders({ req }, { headers }) {
  for (const [name, value] of SECURE) headers.set(name, value)
  if (req.headers.get('origin') === ORIGIN) headers.set('access-control-allow-origin', ORIGIN)
  headers.set('vary', 'Origin')
}

export const { fetch } = new H3({ onResponse: (response, event) => setHeaders(event, response) })
  .get('/users/:id', ({ context, url }) => ({
    id: context.params.id,
    page: url.searchParams.get('page'),
  }))
  .post('/notes', async (event) => {
    await assertBodySize(event, MAX_BYTES)
    return { saved: (await readValidatedBody(event, Note)).text }
  })
  // Its own 404 builds an Error.
  .all('/**', () => new Response('Not Found', { status: 404 }))

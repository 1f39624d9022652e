// Serves the endpoints of echo-api.js, and calls them with the runtime's own client.
import { Router } from 'preroute'
import { createClient } from 'preroute/client'
import { implement } from 'preroute/endpoint'
import { openapi } from 'preroute/openapi'
import { callEach, ENDPOINTS } from './echo-api.js'

// A Worker that has the binding is only the caller.
const module = new Router().use((c, next) =>
  c.env?.SERVICE ? new Response(null, { status: 421 }) : next(),
)
implement(module, ENDPOINTS.echo, { checkResponses: true }, (c) => ({
  status: 200,
  body: { params: c.params, ...c.state.valid, at: new Date(0) },
}))
implement(module, ENDPOINTS.upload, async ({ state: { valid } }) => ({
  status: 201,
  body: [valid.form.title, valid.form.file.name, await valid.form.file.text()],
}))
implement(module, ENDPOINTS.nothing, (c) =>
  c.query.has('own') ? new Response('Own', { status: 418 }) : { status: 204 },
)

const app = new Router().route('/t/:tenant', module)
app.get('/openapi.json', () =>
  Response.json(openapi(app, { info: { title: 'Echo', version: '1' } })),
)
app.get('/calls', async (c) => {
  const options = { baseUrl: `${c.url.origin}/t/a`, fetch: c.env?.SERVICE }
  return Response.json(await callEach(createClient(ENDPOINTS, options)))
})

export default app

import { Router } from 'preroute'
import { proxy } from 'preroute/proxy'
import { rewriteUri } from 'preroute/rewrite-uri'

export default new Router()
  .all(
    '/inner/*',
    rewriteUri({ strip_path_prefix: '/inner' }),
    proxy((c) => c.env.INNER),
  )
  .get('/head/*rest', async ({ env, params }) => {
    const answer = await env.INNER.fetch(`http://inner/${params.rest}`, { method: 'HEAD' })
    return Response.json(await answer.text())
  })
  .post('/inflate/*rest', ({ env, params, request: { headers, body } }) =>
    env.INNER.fetch(`http://inner/${params.rest}`, {
      method: 'POST',
      headers,
      body: body.pipeThrough(new DecompressionStream('gzip')),
    }),
  )

// A gateway in front of UPSTREAM, which is defined when it is bundled.
import { Router } from 'preroute'
import { bearerAuth } from 'preroute/auth'
import { proxy } from 'preroute/proxy'
import { rewriteUri } from 'preroute/rewrite-uri'
import { secureHeaders } from 'preroute/secure-headers'

const strip = (prefix) => rewriteUri({ strip_path_prefix: prefix })
const headers = async (sent) => sent.set('x-key', await Promise.resolve('k'))

export default new Router()
  .use(secureHeaders())
  .use('/api/admin/*', bearerAuth({ token: 't' }))
  .all('/gql/*?', strip('/gql'), proxy(`${UPSTREAM}/graphql`))
  .all('/api/*?', strip('/api'), proxy(`${UPSTREAM}/v2`, { mapBack: true, headers }))
  .all('/hasty/*', proxy(UPSTREAM, { timeout: 500 }))
  .all('/guarded/*', bearerAuth({ token: 't' }), proxy(UPSTREAM))
  .mount('/mounted', new Router().all('/*?', proxy(`${UPSTREAM}/inner`)))

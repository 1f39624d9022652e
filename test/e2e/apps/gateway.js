import { Router } from 'preroute'
import { proxy } from 'preroute/proxy'
import { rewriteUri } from 'preroute/rewrite-uri'

export default new Router().all(
  '/inner/*',
  rewriteUri({ strip_path_prefix: '/inner' }),
  proxy((c) => c.env.INNER),
)

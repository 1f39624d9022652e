import { Router } from 'preroute'
import { httpsRedirect } from 'preroute/redirect'
import { trustedProxy } from 'preroute/trusted-proxy'

export default new Router()
  .pre(trustedProxy({ trustedProxies: ['127.0.0.1'] }), httpsRedirect({ code: 308 }))
  .get('/a', (c) => new Response(`${c.clientIp} ${c.url}`))

import { Router } from 'preroute'
import { csrf } from 'preroute/csrf'
import { httpsRedirect } from 'preroute/redirect'
import { rewrite } from 'preroute/rewrite'
import { trustedProxy } from 'preroute/trusted-proxy'
import { upgrading } from '../../support/upgrade.js'

export default new Router()
  .pre(
    trustedProxy({ trustedProxies: ['127.0.0.1'] }),
    httpsRedirect({ code: 308, skipPaths: ['/socket'] }),
    rewrite({ rules: [{ pattern: '^/old$', replacement: '/a', redirectCode: 308 }] }),
  )
  .get('/a', (c) => new Response(`${c.clientIp} ${c.url}`))
  .post('/form', csrf(), () => new Response('saved'))
  .get('/socket', upgrading())

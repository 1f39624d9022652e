// Sends a request to the upstream that `ProxyPass` or the flag `P` has chosen.
import type { Answer } from '../../../http/maybe-promise.ts'
import { hostname } from '../../../url/host.ts'
import { forward } from '../../upstreams/index.ts'
import { settingOf } from '../config/section.ts'
import { escapeInvisible } from '../request/paths.ts'
import type { ApacheRequest } from '../request/request.ts'
import { copyRequestEdits } from './headers.ts'
import { mapResponseBack } from './proxy-reverse.ts'
import type { ProxyTarget } from './proxy-target.ts'

export function sendToProxy(r: ApacheRequest, { upstream, target, timeout }: ProxyTarget): Answer {
  return forward(r.c, upstream, {
    target: escapeInvisible(target).replaceAll('#', '%23'),
    editRequest: (headers) => editRequest(r, headers),
    editResponse: (headers) => mapResponseBack(r, headers),
    timeout: timeout ?? settingOf(r, 'proxyTimeout') ?? r.site.proxyTimeout,
  })
}

function editRequest(r: ApacheRequest, headers: Headers): void {
  const { host, clientIp } = r.c
  copyRequestEdits(r, headers)
  if (settingOf(r, 'preservesHost')) headers.set('host', host)
  if (settingOf(r, 'addsProxyHeaders') === false) return
  if (clientIp) headers.append('x-forwarded-for', clientIp)
  headers.append('x-forwarded-host', host)
  headers.append('x-forwarded-server', hostname(host))
}

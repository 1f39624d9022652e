// The parts that Apache and nginx share. The first segment of a path names the upstream.
import { parsePasswordFile } from '../../../src/formats/passwords/index.ts'
import {
  forward,
  parseUpstreams,
  resolveUpstream,
  sentTarget,
} from '../../../src/formats/upstreams/index.ts'
import { proxy } from '../../../src/handlers/proxy/index.ts'
import { websocket } from '../../../src/handlers/websocket/index.ts'
import { Router } from '../../../src/index.ts'
import { HASHES } from '../../support/hashes.js'

const accounts = Object.entries(HASHES).map((account) => account.join(':'))
const passwords = parsePasswordFile(accounts.join('\n'), 'nginx')

const entries = parseUpstreams('test', {
  origin: UPSTREAM,
  chat: websocket((c) => ({
    message: (socket) => socket.send(`${c.url} ${c.request.headers.get('x-user')}`),
  })),
  relay: proxy(UPSTREAM),
  handler: async (c) =>
    new Response(`${c.url} ${c.request.headers.get('x-user')} ${await c.request.text()}`),
})

function editRequest(headers) {
  headers.set('host', 'site.test')
  headers.set('connection', 'upgrade')
  headers.set('x-user', 'ann')
  headers.delete('cookie')
}

export default new Router().pre(async (c) => {
  const name = c.path.split('/')[1]
  if (name === 'login') return new Response(await passwords.authenticate(c.request.headers))
  const target = sentTarget(c)
  if (name === 'self') return forward(c, resolveUpstream(entries, c.url.origin), { target })
  const timeout = c.path.endsWith('/wait') ? 50 : undefined
  return forward(c, resolveUpstream(entries, `http://${name}`), { target, editRequest, timeout })
})

// A small site with its files, its API and a few years of old URLs.
/// <reference path="./rule-files.d.ts" />
import { HttpError, Router, redirect } from 'preroute'
import { bodyLimit } from 'preroute/body-limit'
import { cors } from 'preroute/cors'
import { csrf } from 'preroute/csrf'
import { serveFiles, staticFiles } from 'preroute/files'
import { headersFile } from 'preroute/headers-file'
import { healthcheck } from 'preroute/healthcheck'
import { inspector, showErrors } from 'preroute/inspect'
import { logger } from 'preroute/logger'
import { methodOverride } from 'preroute/method-override'
import { openapi } from 'preroute/openapi'
import { canonicalRedirect } from 'preroute/redirect'
import { redirectsFile } from 'preroute/redirects-file'
import { html, json } from 'preroute/respond'
import { rewrite } from 'preroute/rewrite'
import { rewriteUri } from 'preroute/rewrite-uri'
import { secureHeaders } from 'preroute/secure-headers'
import { trustedProxy } from 'preroute/trusted-proxy'
import headers from './_headers' with { type: 'text' }
import redirects from './_redirects' with { type: 'text' }
import { apiRoutes } from './api-routes.ts'
import { createNotes } from './notes.ts'
import { notesPage } from './pages.ts'

export function createApp({ development = false } = {}): Router {
  const app = new Router({ redirectBehavior: 308 })
  const notes = createNotes()
  const files = staticFiles({ directory: 'worker/public', binding: 'ASSETS' })

  app.pre(
    healthcheck(),
    logger(),
    secureHeaders(),
    trustedProxy({ trustedProxies: ['loopback'], trustedHeaders: ['x-forwarded-for'] }),
    canonicalRedirect({ https: !development, www: 'remove', code: 308 }),
    headersFile(headers, { dialect: 'netlify' }),
    redirectsFile(redirects, { dialect: 'netlify', files }),
    rewrite({ rules: [{ pattern: '^/api/v1/(.*)$', replacement: '/api/v2/$1' }] }),
    rewriteUri({ uri: '/api/v2/notes/{query.id}?' }, { match: { path: '/note.php' } }),
    methodOverride(),
  )
  app.use(csrf(), bodyLimit({ maxBytes: 16_384 }))

  app.get('/', () => html(notesPage(notes.list())))
  app.post('/notes', async (c) => {
    const form = await c.request.formData().catch(() => undefined)
    const text = form?.get('text')
    if (typeof text !== 'string' || !text.trim()) throw new HttpError(400, 'A note needs some text')
    notes.add(text)
    return redirect('/', 303)
  })
  app.delete('/notes/:id', (c) => {
    notes.remove(c.params.id)
    return redirect('/', 303)
  })

  app.route('/api/v2', apiRoutes(notes, { checkResponses: development }))
  const document = openapi(app, {
    info: { title: 'Notes', version: '2' },
    include: ({ endpoint }) => endpoint,
  })
  app.get('/api/v2/openapi.json', cors({ origin: '*' }), () => json(document))

  app.notFound(serveFiles(files))

  if (development) {
    app.get('/_inspect', inspector(app))
    app.onError(showErrors())
  }
  return app
}

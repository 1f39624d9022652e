// PUBLIC, UPSTREAM and the bytes of CSV are defined when it is bundled.
import { Router } from 'preroute'
import { caddyRoutes } from 'preroute/caddy'
import { serveFiles, staticFiles } from 'preroute/files'
import { redirectsCsv } from 'preroute/redirects-csv'
import {
  always,
  FILE_SERVER,
  header,
  proxyTo,
  redir,
  respond,
  rewriteTo,
  site,
  subroute,
  when,
} from '../../support/caddy-json.js'

const files = staticFiles({ directory: PUBLIC, binding: 'ASSETS' })
const path = '{http.request.uri.path}'
const request = { set: { 'X-From': ['{http.request.orig_uri.path}'] }, delete: ['X-User'] }

const routes = [
  site('www.site.test', always(redir('https://site.test{http.request.uri}', 301))),
  site(
    ['site.test', '127.0.0.1'],
    always({ handler: 'vars', root: '/srv' }, { handler: 'encode' }),
    always(header({ set: { 'X-Frame-Options': ['DENY'] }, deferred: true })),
    when('/assets/*', header({ set: { 'Cache-Control': ['max-age=60'] } })),
    when(
      { path_regexp: { name: 'post', pattern: '^/blog/\\d+/(.+)$' } },
      redir('/posts/{http.regexp.post.1}{http.request.uri.prefixed_query}', 308),
    ),
    when('/health', respond('{"ok":true}')),
    when('/own/*', FILE_SERVER),
    when(
      '/api/*',
      subroute(
        always({ handler: 'rewrite', strip_path_prefix: '/api' }),
        always(proxyTo(new URL(UPSTREAM).host, { headers: { request } })),
      ),
    ),
    when(
      { file: { try_files: [path, `${path}.html`, `${path}/`, '/index.html'] } },
      rewriteTo('{http.matchers.file.relative}'),
    ),
    always({ ...FILE_SERVER, hide: ['*.md'] }),
  ),
]

export default new Router()
  .pre(redirectsCsv(Uint8Array.from(CSV)), caddyRoutes(routes, { files }))
  .get('/own/time', () => new Response('own'))
  .notFound(serveFiles(files, { html: 'lenient' }))

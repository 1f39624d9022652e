// Serves PUBLIC, which is defined when it is bundled.
import { Router } from 'preroute'
import { serveFiles, staticFiles } from 'preroute/files'
import { headersFile } from 'preroute/headers-file'
import { redirectsFile } from 'preroute/redirects-file'
import { rewriteUri } from 'preroute/rewrite-uri'
import { secureHeaders } from 'preroute/secure-headers'

const files = staticFiles({ directory: PUBLIC, binding: 'ASSETS' })
const largest = { try_files: ['/app.js', '/big.bin'], try_policy: 'largest_size' }

export default new Router()
  .pre(
    (c, next) => (c.path.startsWith('/admin/') ? new Response('guard', { status: 403 }) : next()),
    headersFile('/*.wasm\n  Content-Encoding: gzip', { dialect: 'cloudflare' }),
    redirectsFile('/gone /app.js 410\n/spa/* /spa/index.html 200', { dialect: 'netlify', files }),
    rewriteUri(
      { uri: '{file_match.relative}' },
      { match: { path: '/largest', file: largest }, files },
    ),
  )
  .use(secureHeaders())
  .notFound(serveFiles(files))

// A small site whose `.htaccess` files redirect, guard and proxy.
import { Router } from 'preroute'
import { htaccess } from 'preroute/apache'
import { memoryFiles, serveFiles } from 'preroute/files'

const root = `
AddEncoding gzip .svgz
Redirect 301 /old /new
RewriteEngine On
RewriteRule ^api/(.*)$ http://api:3000/$1 [P]
RewriteCond %{REQUEST_FILENAME} !-f
RewriteRule . /index.html [L]`
const staff = 'AuthType Basic\nAuthName Staff\nAuthUserFile users\nRequire valid-user'
const options = {
  includes: { users: 'ann:{SHA}5en6G6MezRroT3XKqkdPOmY/BfQ=' },
  upstreams: { api: async (c) => new Response(`${c.path} ${await c.request.text()}`) },
}
const files = memoryFiles({
  '/index.html': 'shell',
  '/a.svgz': 'as stored',
  '/staff/a.txt': 'staff',
  '/local/a.txt': 'local',
})

export default new Router()
  .pre(htaccess({ '/': root, '/staff/': staff, '/local/': 'Require ip 192.0.2.1' }, options))
  .post('/own', async (c) => new Response(await c.request.text()))
  .notFound(serveFiles(files, { html: 'none', notFound: 'none' }))

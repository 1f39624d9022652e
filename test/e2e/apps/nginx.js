// A single-page app with an API behind it, as its Docker image configures nginx.
import { Router } from 'preroute'
import { memoryFiles, serveFiles } from 'preroute/files'
import { nginxConfig } from 'preroute/nginx'

const config = `
server {
  listen 8080;
  root /usr/share/nginx/html;
  client_max_body_size 10;
  add_header X-Path $uri always;
  sub_filter shell "the shell";

  location / { try_files $uri $uri/ /index.html; }
  location /assets/ { expires 1y; try_files $uri =404; }
  location /api/ { proxy_pass http://api:3000/; proxy_set_header X-Forwarded-Proto $scheme; }
  location /staff/ { auth_basic Staff; auth_basic_user_file /etc/nginx/users; }
  location /local/ { allow 127.0.0.1; deny all; }
  rewrite ^/old/(.*)$ /new/$1 permanent;
}`

const files = memoryFiles({
  '/index.html': 'shell',
  '/assets/app.js': 'script',
  '/staff/a.txt': 'staff',
  '/local/a.txt': 'local',
})

export default new Router()
  .pre(nginxConfig(config, { upstreams: { api: UPSTREAM }, includes: { users: 'u:{PLAIN}p' } }))
  .post('/own', async (c) => new Response(await c.request.text()))
  .notFound(serveFiles(files, { html: 'none', notFound: 'none' }))

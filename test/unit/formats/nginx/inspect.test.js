// What `explain` and `check` say about an nginx config.
import { expect, test } from 'vitest'
import { check, explain } from '../../../../src/inspect/index.ts'
import { nginxSite } from '../../../support/nginx-site.js'

const paths = ['/index.html', '/new.html', '/a/b.css']

test('explain shows which location won and why', async () => {
  const config = 'location /a/ { }\nlocation ~ \\.css$ {\ntry_files $uri /index.html; }'
  const { steps } = await explain(nginxSite(config, { paths }), '/a/c.css')
  const [first, second] = steps.find(({ passes }) => passes).passes
  expect(first.events).toEqual([
    'line 2: location ~ \\.css$',
    'This location wins, because it is the first regex that matches, and a regex beats the prefix of line 1 (location /a/)',
    'line 3: try_files $uri /index.html',
    '/a/c.css is no file',
  ])
  expect(second.url).toBe('/index.html')
})

test.each([
  ['redirect-loop', 'location = /a { return 301 /b; } location = /b { return 301 /a; }', '/a'],
  ['redirect-chain', 'rewrite ^/x$ /y permanent; rewrite ^/y$ /new.html permanent;', '2 redirects'],
  [
    'redirect-chain',
    'map $uri $to { /x /y; /y /new.html; } if ($to) { return 301 $to; }',
    '(/x /y)',
  ],
  ['dead-target', 'location = /x { return 301 /none; }', '/none'],
  ['rewrite-loop', 'location /x { rewrite ^ /x/y last; }', 'rewrite ^ /x/y last'],
  ['rewrite-loop', 'location / { try_files $uri /app.html; }', 'try_files'],
  ['hidden-rule', 'location ~ \\.css$ { } location ~ ^/a/.*\\.css$ { }', 'location ~ ^/a/'],
  ['hidden-rule', 'server { } server { listen 81; }', 'gets no requests'],
  ['ignored-header', 'add_header X-A 1; location /a/ { add_header X-B 1; }', 'X-A'],
  ['bypassed-guard', 'location /a/ { deny all; } location ~* \\.(css|js)$ { }', '/a/a.css'],
  ['path-traversal', 'root /s; location /i { alias /s/a/; }', '/i../'],
  [
    'wrong-target',
    'location /api { proxy_pass http://b.test/; }',
    '/api/users to the upstream as //users',
  ],
  ['wrong-target', 'location /api/ { proxy_pass http://b.test/v1; }', 'as /v1users'],
  ['wrong-target', 'root /s; location /m/ { root /media; }', 'outside /s'],
  ['wrong-target', 'location /x { try_files $uri @app; }', 'named location'],
  ['missing-upstream', 'location /api/ { proxy_pass http://api:3000; }', '"api:3000"'],
  [
    'missing-upstream',
    'location /api/ { set $u api; proxy_pass http://$u:3000$request_uri; }',
    '"api:3000"',
  ],
])('check finds a %s in %s', (kind, config, text) => {
  expect(check(nginxSite(config, { paths }))).toMatchObject([
    { kind, message: expect.stringContaining(text) },
  ])
})

test.each([
  'location / { try_files $uri $uri/ /index.html; } location ~ /\\. { deny all; }',
  'location ^~ /a/ { deny all; } location ~ \\.css$ { expires 1y; }',
  'location /a/ { location ~ \\.css$ { } } location = /new.html { internal; } error_page 404 /new.html;',
  'add_header X-A 1; location /a/ { add_header X-A 1; add_header X-B 1; }',
  `server { if ($host = a.test) { return 301 https://$host$request_uri; } listen 80; server_name a.test; return 404; }
   server { listen 443 ssl; server_name www.a.test; return 301 https://a.test$request_uri; }
   server { listen 443 ssl; server_name a.test; location / { } location /api/ { proxy_pass http://b.test/; } }`,
])('check finds nothing in %s', (config) => {
  expect(check(nginxSite(config, { paths }))).toEqual([])
})

// Seven sites, each as its owner has it before preroute. `generate` is the command that builds it.
// `expected` has a status with a Location or a piece of the body, for each path. `page` is opened
// in a browser, where its heading has to be styled and its script has to run.
const STYLE = 'h1 { color: rgb(0, 128, 0) }'
const SCRIPT = "document.body.dataset.ran = 'yes'"
const page = (title) =>
  `<!doctype html><link rel="icon" href="data:,"><link rel="stylesheet" href="/css/site.css"><h1>${title}</h1><script src="/js/site.js"></script>`

const vitepress = {
  sources: {
    'package.json': '{ "type": "module" }',
    'netlify.toml': '[[redirects]]\nfrom = "/docs/*"\nto = "/guide/:splat"\nstatus = 301\n',
    'docs/.vitepress/config.js':
      "export default { cleanUrls: true, head: [['link', { rel: 'icon', href: 'data:,' }]] }",
    'docs/.vitepress/theme/index.js': `import Theme from 'vitepress/theme'
import './own.css'
export default { extends: Theme, enhanceApp() { if (!import.meta.env.SSR) ${SCRIPT} } }`,
    'docs/.vitepress/theme/own.css': STYLE.replace(' }', ' !important }'),
    'docs/index.md': '# Home',
    'docs/guide/Start.md': '# Getting started',
    'docs/public/_redirects': '/talks\n/intro /guide/start 302\n/gone /404.html 410\n',
    'docs/public/_headers': '/guide/*\n  X-Section: guide\n',
  },
  generate: ['vitepress', 'build', 'docs'],
  settings: { platform: 'netlify', files: 'docs/.vitepress/dist' },
  expected: {
    '/': '200 Home',
    '/docs/Start': '301 /guide/Start',
    '/intro': '302 /guide/start',
    '/guide/start': '200 Getting started',
    '/guide/Start.html': '200 Getting started',
    '/gone': '410 404',
    '/assets/missing.js': '404 404',
    '/_redirects': '404 404',
  },
  page: ['/intro', 'Getting started'],
  bypasses: true,
}

const eleventy = {
  sources: {
    'package.json': '{ "type": "module" }',
    'eleventy.config.js':
      "export default (it) => { it.addPassthroughCopy('css'); it.addPassthroughCopy('js') }",
    'vercel.json': JSON.stringify({
      trailingSlash: false,
      redirects: [{ source: '/blog/:year(\\d{4})/:slug', destination: '/posts/:slug' }],
      rewrites: [{ source: '/latest', destination: '/posts/first' }],
    }),
    'index.html': page('Home'),
    'posts/first.html': page('First post'),
    'css/site.css': STYLE,
    'js/site.js': SCRIPT,
  },
  generate: ['eleventy'],
  settings: { platform: 'vercel', files: '_site' },
  routes: "app.get('/api/posts/:slug', (c) => Response.json({ slug: c.params.slug }))",
  expected: {
    '/': '200 Home',
    '/blog/2019/first': '308 /posts/first',
    '/posts/first': '200 First post',
    '/posts/first/': '308 /posts/first',
    '/latest': '200 First post',
    '/api/posts/first': '200 {"slug":"first"}',
    '/api/nothing': '404 Not Found',
    '/blog/19/first': '404 Not Found',
  },
  page: ['/blog/2019/first', 'First post'],
  bypasses: true,
}

const hugo = {
  sources: {
    'hugo.toml': 'baseURL = "/"\ndisableKinds = ["taxonomy", "term"]\n',
    Caddyfile: `http://example.test {
	root * public
	redir /about-us /about/ 301
	respond /drafts/* "Private" 403
	file_server
}
`,
    'redirects.csv': 'Old URL,New URL\n/team.php,/about/\n',
    'layouts/_default/single.html': page('{{ .Title }}'),
    'layouts/_default/list.html': page('Home'),
    'content/about.md': '---\ntitle: About\n---\n',
    'static/drafts/plan.txt': 'SECRET',
    'static/css/site.css': STYLE,
    'static/js/site.js': SCRIPT,
  },
  generate: ['sh', '-c', 'hugo && caddy adapt --config Caddyfile --pretty > caddy.json'],
  settings: { platform: 'caddy', files: 'public' },
  expected: {
    '/': '200 Home',
    '/about-us': '301 /about/',
    '/about': '308 /about/',
    '/team.php': '301 /about/',
    '/drafts/plan.txt': '403 Private',
    '/css/site.css/': '308 /css/site.css',
    '/nothing': '404 Not Found',
  },
  page: ['/team.php', 'About'],
  bypasses: false,
}

const singlePageApp = {
  sources: {
    'package.json': '{ "type": "module" }',
    'vite.config.js': 'export default {}',
    'index.html':
      '<!doctype html><link rel="icon" href="data:,"><h1>Shell</h1><script type="module" src="/src/main.js"></script>',
    'src/main.js': `import './site.css'\ndocument.querySelector('h1').textContent = location.pathname\n${SCRIPT}`,
    'src/site.css': STYLE,
    'public/_redirects': '/account /settings/profile 301\n/* /index.html 200\n',
  },
  generate: ['vite', 'build'],
  flags: ['--dialect', 'cloudflare-pages'],
  settings: { platform: 'cloudflare-pages', files: 'dist' },
  expected: {
    '/': '200 Shell',
    '/index.html': '308 /',
    '/account': '301 /settings/profile',
    '/settings/profile': '200 Shell',
  },
  page: ['/account', '/settings/profile'],
  bypasses: true,
}

const publishedFromItsRoot = {
  sources: {
    'index.html': page('Home'),
    'About.html': page('About'),
    '404.html': page('Not here'),
    'docs/index.html': page('Docs'),
    'docs/a.css': 'a {}',
    'admin/plan.txt': 'SECRET',
    'img/logo@2x.svg': '<svg/>',
    'css/site.css': STYLE,
    'js/site.js': SCRIPT,
    'send.php': 'SECRET',
    '.env': 'SECRET',
    '.git/config': 'SECRET',
    'tools/deploy.sh': 'SECRET',
    _redirects: '/docs/* /docs/ 301\n/admin/* /404.html 403!\n/company /about 301\n',
    _headers: '/css/*\n  Cache-Control: max-age=3600\n  Name = "value"\n',
  },
  flags: ['--dialect', 'netlify'],
  settings: { platform: 'netlify', files: '.' },
  expected: {
    '/company': '301 /about',
    '/about': '200 About',
    '/docs/a.css': '200 a {}',
    '/docs/old': '301 /docs/',
    '/img/logo@2x.svg': '200 <svg/>',
    '/admin/plan.txt': '403 Not here',
    '/ADMIN/plan.txt': '404 Not Found',
    ...Object.fromEntries(
      ['/send.php', '/.env', '/.git/config', '/tools/deploy.sh', '/server.ts', '/package.json']
        .concat('/preroute.json', '/_redirects', '/node_modules/preroute/package.json')
        .concat('/.preroute/site.js', '/wrangler.jsonc')
        .map((path) => [path, '404 Not here']),
    ),
  },
  // The asset server sees these before the Worker does.
  oddSpellings: ['/%61dmin/plan.txt', '//admin/plan.txt', '/admin%2Fplan.txt', '/admin//plan.txt'],
  page: ['/company', 'About'],
  bypasses: true,
}

const assetsIn = (folder) => ({
  [`${folder}/css/site.css`]: STYLE,
  [`${folder}/js/site.js`]: SCRIPT,
})

const apache = {
  sources: {
    ...assetsIn('public'),
    'public/.htaccess': `RewriteEngine On
RewriteCond %{DOCUMENT_ROOT}/shop/index.php -f
RewriteRule ^has-shop$ about.html [L]
RewriteCond %{REQUEST_FILENAME}.html -f
RewriteRule ^(.+)$ $1.html [L]
ErrorDocument 404 /404.html`,
    'public/index.html': page('Home'),
    'public/about.html': page('About'),
    'public/404.html': page('Not here'),
    'public/shop/index.php': 'SECRET',
    'public/private/.htaccess': 'Require all denied',
    'public/private/plan.txt': 'SECRET',
    'public/staff/.htaccess':
      'AuthType Basic\nAuthName Staff\nAuthUserFile /home/me/.htpasswd\nRequire valid-user',
    'public/staff/plan.txt': 'SECRET',
    '.htpasswd': 'ann:{SHA}6dcfXufJLW3J6S/9rRe4vUlBj5g=',
  },
  settings: { platform: 'apache', files: 'public' },
  expected: {
    '/': '200 Home',
    '/about': '200 About',
    '/has-shop': '200 About',
    '/gone': '404 Not here',
    '/private/plan.txt': '403 ',
    '/staff/plan.txt': '401 ',
  },
  oddSpellings: ['/%70rivate/plan.txt', '//private/plan.txt', '/private%2Fplan.txt', '/.htaccess'],
  page: ['/about', 'About'],
  bypasses: false,
}

const nginx = {
  sources: {
    ...assetsIn('dist'),
    Dockerfile: 'FROM nginx\nCOPY dist /usr/share/nginx/html',
    'docker/default.conf': `server {
  root /usr/share/nginx/html;
  absolute_redirect off;
  include /etc/nginx/redirects.conf;
  location /private/ { deny all; }
  location / { try_files $uri $uri/ /index.html; }
}`,
    'docker/redirects.conf': 'rewrite ^/account$ /settings permanent;',
    'dist/index.html': page('Shell'),
    'dist/private/plan.txt': 'SECRET',
  },
  routes: "app.get('/api/ping', () => new Response('pong'))",
  settings: { platform: 'nginx', config: 'docker/default.conf', files: 'dist' },
  expected: {
    '/': '200 Shell',
    '/account': '301 /settings',
    '/api/ping': '200 pong',
    '/private/plan.txt': '403 ',
  },
  oddSpellings: ['/%70rivate/plan.txt', '//private/plan.txt', '/private%2Fplan.txt'],
  page: ['/account', 'Shell'],
  bypasses: false,
}

export const SITES = {
  'VitePress, from Netlify': vitepress,
  'Eleventy with an API route, from Vercel': eleventy,
  'Hugo, from Caddy': hugo,
  'a single-page app, from Cloudflare Pages': singlePageApp,
  'a plain site in its root, from Netlify': publishedFromItsRoot,
  'a site with .htaccess files, from Apache': apache,
  'a single-page app in Docker, from nginx': nginx,
}

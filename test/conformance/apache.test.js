// The cases that were recorded from Apache, and real files against the real server.
import { readdirSync } from 'node:fs'
import { check } from 'preroute/inspect'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { htaccess } from '../../src/formats/apache/index.ts'
import { sampleRequest } from '../../src/inspect/check/samples.ts'
import { startApache } from '../support/apache.js'
import { apacheApp } from '../support/apache-apps.js'
import { casesIn, sharedPath, sharedText } from './shared.js'

/** The deliberate differences, by suite and path. docs/apache.md lists each reason. */
const DIFFERENCES = {
  'prefix stripping and RewriteBase /rel': 'a redirect never shows the disk path',
  'RedirectMatch /q/a%20b?x=1': 'a space in a location is encoded',
  'syntax, and files that Apache refuses /bom/a': 'a byte-order mark is accepted',
}

// Real files name real hosts.
beforeAll(() => vi.stubGlobal('fetch', () => Promise.reject(new Error('No test may fetch'))))
afterAll(() => vi.unstubAllGlobals())

function echo({ request, path }) {
  const headers = {
    'x-sent': JSON.stringify({ url: request.url, headers: Object.fromEntries(request.headers) }),
  }
  if (!path.endsWith('/moved')) return new Response('', { headers })
  return new Response(null, {
    status: 302,
    headers: { ...headers, location: 'http://upstream.test/v1/there' },
  })
}

describe.each(casesIn('apache').suites)('$name', ({ name, config, configs, files, cases }) => {
  const refused = []
  const app = apacheApp(
    { config, htaccess: configs, files },
    {
      root: '/site',
      includes: { '/nonexistent/users': '' },
      upstreams: { 'upstream.test': echo, php: () => new Response('PHP') },
      onInvalid: ({ file }) => refused.push(`/${file.replace('.htaccess', '')}`),
    },
  )

  test.for(cases)(
    '$method $url $headers',
    async ({ method, url, headers, expect: wanted }, { skip }) => {
      const path = url.replace(/^http:\/\/[^/]*/, '')
      const reason = DIFFERENCES[`${name} ${path}`]
      if (reason) skip(reason)
      // Where Apache gives 500 for a whole folder, the file is refused at start-up.
      if (wanted.status === 500 && refused.some((folder) => path.startsWith(folder))) return
      const response = await app.fetch(new Request(url, { method, headers }), {
        remoteAddr: { hostname: '127.0.0.1' },
      })
      const body = await response.text()
      expect(response.status).toBe(wanted.status)
      expect(response.headers.get('location')).toBe(wanted.location ?? null)
      // The recorded server had no PHP, and sent the source.
      if (wanted.file?.endsWith('.php')) return expect(body).toBe('PHP')
      if (method !== 'HEAD' && (wanted.file ?? wanted.body))
        expect(body).toBe(wanted.file ?? wanted.body)
      for (const [header, value] of Object.entries(wanted.headers ?? {})) {
        // `serveFiles` adds UTF-8 to a text type that the config gives no charset.
        const found = response.headers.get(header)
        expect(
          value?.includes('charset') ? found : (found?.replace('; charset=utf-8', '') ?? null),
        ).toBe(value)
      }
      if (!wanted.upstream) return
      const sent = JSON.parse(response.headers.get('x-sent'))
      const { host, ...others } = wanted.upstreamHeaders
      expect(sent.url).toBe(`http://${host}${wanted.upstream}`)
      expect(sent.headers).toMatchObject(
        Object.fromEntries(Object.entries(others).filter(([, value]) => value)),
      )
    },
  )
})

const REAL_FILES = readdirSync(sharedPath('data/sites/htaccess'))
const FILES = ['/index.html', '/a.css', '/d/index.html', '/404.html']
const realSite = (name) => ({
  files: FILES,
  // Each proxy rule is pointed at loopback.
  htaccess: {
    '/': sharedText(`data/sites/htaccess/${name}`).replace(
      /https?:\/\/[^/\s]+(?=.*[[,]P[,\]])/g,
      'http://@UP@',
    ),
  },
})

test('every real file loads whole, and agrees with Apache on requests made from its rules', async () => {
  const sites = REAL_FILES.map(realSite)
  const apache = await startApache(sites, { hasProxy: true })
  try {
    for (const [number, site] of sites.entries()) {
      const samples = htaccess(site.htaccess).metadata.rules.flatMap((rule) =>
        [0, 1, 2].flatMap((variant) => sampleRequest(rule, variant)?.target ?? []),
      )
      const targets = new Set([...FILES, '/', '/d', '/none?a=1', '/.git/config', ...samples])
      const differences = await apache.compare(
        number,
        [...targets].map((target) => ({ target })),
      )
      expect.soft(differences.slice(0, 2), REAL_FILES[number]).toEqual([])
    }
  } finally {
    await apache.stop()
  }
}, 60_000)

/** The files that do have mistakes: two lack `RewriteEngine On`, and one repeats three rules. */
const MISTAKES = {
  'andrewheiss+ingoresearch-org.txt': 1,
  'apache+jena-site+2.txt': 1,
  'apache+pekko-site.txt': 3,
  // On Apache too, its rule for `.well-known` loops if that folder is missing.
  'cakephp+app.txt': 1,
}

test.each(REAL_FILES)('check finds only the real mistakes in %s', (name) => {
  // CakePHP's file relies on another in `webroot`, without which it loops.
  const htaccess = {
    '/': sharedText(`data/sites/htaccess/${name}`),
    ...(name === 'cakephp+app.txt' && { '/webroot/': 'RewriteEngine On' }),
  }
  const app = apacheApp(
    { files: [...FILES, '/index.php'], htaccess },
    { upstreams: { php: () => new Response() } },
  )
  // The site's own pages are not known here, so its redirects seem to lead nowhere.
  const findings = check(app).filter(
    ({ kind }) => !/^(?:dead-target|redirect-chain|unserved-rewrite)$/.test(kind),
  )
  expect(findings).toHaveLength(MISTAKES[name] ?? 0)
})

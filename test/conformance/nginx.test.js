// The cases that were recorded from nginx, and the configs of real sites.
import { readdirSync } from 'node:fs'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { outlineNginxConfig } from '../../src/formats/nginx/outline.ts'
import { check } from '../../src/inspect/index.ts'
import { echoUpstream, fetchFrom, nginxSite } from '../support/nginx-site.js'
import { casesIn, sharedPath, sharedText } from './shared.js'

// Real configs name real hosts.
beforeEach(() => vi.stubGlobal('fetch', async () => new Response('stubbed')))
afterEach(() => vi.unstubAllGlobals())

/** By suite and URL. docs/reference/nginx.md lists each of these differences. */
const DIFFERENCES = {
  'static defaults: http://example.test/.env': 'Hidden files are never served.',
  'expires: http://example.test/map/a.html':
    'A file keeps the Cache-Control of serveFiles by default.',
  'root and alias: http://example.test/app2/x.txt': 'A path cannot leave the folder of an alias.',
  'absolute_redirect: http://other.test:8080/r': 'A redirect keeps the port that the client used.',
  'decoding and merge_slashes: http://example.test/x/../a/b':
    'The runtime resolves dot segments first.',
  'types and charset: http://example.test/added': 'add_header replaces Content-Type.',
}

describe.each(casesIn('nginx').suites)('$name', ({ name, config, includes, files, cases }) => {
  test.for(cases)('$method $url', async ({ method, url, headers, expect: wanted }, { skip }) => {
    const difference = DIFFERENCES[`${name}: ${url}`]
    if (difference) skip(difference)
    const app = nginxSite(config, {
      paths: files,
      root: '/site',
      includes: { '/nonexistent/users': '', ...includes },
      upstreams: { 'upstream.test': echoUpstream },
    })
    const response = await fetchFrom(app, url, { method, headers })
    if (wanted.closed) return expect(response.text()).rejects.toThrow()
    const body = await response.text()
    const location = response.headers.get('location')
    const absolute = (target) => target && new URL(target, url).href

    expect(response.status).toBe(wanted.status)
    expect(absolute(location)).toBe(absolute(wanted.location ?? null))
    if (wanted.rawLocation) expect(location).toBe(wanted.rawLocation)
    if (wanted.file && method !== 'HEAD') expect(body).toBe(wanted.file)
    if (wanted.file === null && wanted.body === undefined) expect(files).not.toContain(body)
    if (wanted.body !== undefined) expect(body).toBe(wanted.body)
    if (wanted.upstream) expect(body).toBe(`upstream ${wanted.upstream}`)
    for (const [header, value] of Object.entries(wanted.headers ?? {})) {
      expect(response.headers.get(header), header).toBe(value)
    }
    const sent = JSON.parse(response.headers.get('x-got') ?? '{}')
    for (const [header, value] of Object.entries(wanted.upstreamHeaders ?? {})) {
      expect(sent[header] ?? null, header).toBe(value)
    }
  })
})

const siteFile = (name) => sharedText(`data/sites/nginx/${name}.txt`)

/** The includes that the collection has, by the site's main file. */
const INCLUDES = {
  'achedon12+azimut': { 'redirects.conf': '+2', 'security-headers.conf.template': '+3' },
  'coollabsio+coolify-docs': { 'conf.d/redirects.conf': '+2' },
  'talkable+talkable-docs': { 'redirects.conf': '+2' },
}

const ENV = {
  RATE_GLOBAL: '100r/s',
  RATE_AUTH: '5r/m',
  RATE_AI: '10r/m',
  MAX_BODY_SIZE: '10m',
  FLASK_SERVER_ADDR: 'flask:8000',
}

/** What `check` finds apart from missing upstreams. Each is a real mistake, or matters for the move. */
const FINDINGS = {
  'react-boilerplate+react-boilerplate': ['ignored-header'],
  'talkable+talkable-docs': ['wrong-target', 'ignored-header', 'bypassed-guard'],
}

const names = readdirSync(sharedPath('data/sites/nginx')).map((file) => file.replace(/\.txt$/, ''))

test.each(names)('%s loads whole, responds and is checked', async (name) => {
  const config = siteFile(name)
  const supplied = Object.entries(INCLUDES[name] ?? {}).map(([key, suffix]) => [
    key,
    siteFile(name + suffix),
  ])
  const includes = Object.fromEntries(supplied)
  const { missingIncludes, missingEnv } = outlineNginxConfig(config, { includes })
  for (const missing of missingIncludes) includes[missing] = ''
  const env = { ...Object.fromEntries(missingEnv.map((key) => [key, '1'])), ...ENV }

  const app = nginxSite(config, { includes, env, paths: ['/index.html'] })
  for (const path of ['/', '/a.css', '/api/a?b=1', '/.env']) {
    expect((await fetchFrom(app, path)).status, path).not.toBe(500)
  }
  // The site's pages are not known, so `check` is given no files to compare redirects with.
  const findings = check(nginxSite(config, { includes, env })).filter(
    ({ kind }) => kind !== 'missing-upstream',
  )
  expect([...new Set(findings.map(({ kind }) => kind))]).toEqual(FINDINGS[name] ?? [])
})

// Real files against the two reference matchers.
import netlify from 'netlify-redirector'
import { redirectsFile } from 'preroute/redirects-file'
import { generateRedirectsEvaluator } from 'redirects-in-workers'
import { expect, test, vi } from 'vitest'
import { appOf } from '../support/apps.js'
import { sharedText } from './shared.js'

const fileOf = (name) => sharedText(`data/redirects/${name}.txt`)

/** Each source as it stands, and spelled in ways that nearly fit. */
function urlsIn(text) {
  const sources = text.match(/^(?:\/|http)\S*/gm)
  const paths = sources.flatMap((source) =>
    ['', 'a', 'a/b.c/', 'caf%C3%A9'].map((it) => source.replace('*', it)),
  )
  const urls = paths.map((path) => (path.startsWith('/') ? `https://site.test${path}` : path))
  const near = (url) => [
    url,
    `${url}/`,
    url.replace(/\/$/, ''),
    `${url}x`,
    `${url}?a=1`,
    url.replace('/d', '/D'),
  ]
  return [...new Set(urls.flatMap(near))].map((url) => new URL(url))
}

async function ours(app, url) {
  const response = await app.request(url)
  if (response.status === 200) return `200 ${(await response.json()).uri}`
  return `${response.status} ${response.headers.get('location')}`
}

test('kgateway agrees with redirects-in-workers', async () => {
  const text = fileOf('kgateway.cloudflare')
  const app = appOf(redirectsFile(text, { dialect: 'cloudflare' }))
  // It prints a tip for nearly every line.
  for (const level of ['log', 'info', 'warn']) vi.spyOn(console, level).mockImplementation(() => {})
  // With its own limits it drops all but the first hundred rules after the splat.
  const theirs = generateRedirectsEvaluator(text, { maxDynamicRules: 10_000 })
  const urls = urlsIn(text)
  expect(urls.length).toBeGreaterThan(3000)
  for (const url of urls) {
    const response = await theirs(new Request(url))
    const expected = response
      ? `${response.status} ${response.headers.get('location')}`
      : `200 ${url.pathname}${url.search}`
    expect(await ours(app, url), url.href).toBe(expected)
  }
})

test.each(['cert-manager', 'fluxcd', 'vite'])('%s agrees with netlify-redirector', async (name) => {
  const text = fileOf(`${name}.netlify`)
  const app = appOf(redirectsFile(text, { dialect: 'netlify' }))
  // A documented difference: we take a source that is only an origin for its root.
  const matcher = await netlify.parsePlain(text.replace(/^https:\/\/[^/\s]+(?=\s)/gm, '$&/'), {})
  let fired = 0
  for (const url of urlsIn(text)) {
    const match = matcher.match({
      scheme: url.protocol.slice(0, -1),
      host: url.host,
      path: url.pathname,
      query: url.search.slice(1),
      getHeader: () => '',
      getCookie: () => '',
    })
    // The matcher leaves passing the query on to its caller.
    const target = (match?.to ?? url.pathname).replace(/^[^?#]*(?=#|$)/, `$&${url.search}`)
    const withPath = target.replace(/^https:\/\/[^/?#]*(?=[?#]|$)/, '$&/')
    expect(await ours(app, url), url.href).toBe(`${match?.status ?? 200} ${withPath}`)
    if (match) fired++
  }
  expect(fired).toBeGreaterThan(20)
})

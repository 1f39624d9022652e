// Real files against the two reference matchers.
import { check } from 'preroute/inspect'
import { redirectsFile } from 'preroute/redirects-file'
import { generateRedirectsEvaluator } from 'redirects-in-workers'
import { expect, test, vi } from 'vitest'
import { appOf } from '../support/apps.js'
import { netlifyMatcher, ours, urlsIn } from './redirects.js'
import { sharedText } from './shared.js'

const fileOf = (name) => sharedText(`data/redirects/${name}.txt`)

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
  const matchFor = await netlifyMatcher(text)
  let fired = 0
  for (const url of urlsIn(text)) {
    const match = matchFor(url)
    // The matcher leaves passing the query on to its caller.
    const target = (match?.to ?? url.pathname).replace(/^[^?#]*(?=#|$)/, `$&${url.search}`)
    const withPath = target.replace(/^https:\/\/[^/?#]*(?=[?#]|$)/, '$&/')
    expect(await ours(app, url), url.href).toBe(`${match?.status ?? 200} ${withPath}`)
    if (match) fired++
  }
  expect(fired).toBeGreaterThan(20)
})

test.each(['cert-manager', 'fluxcd', 'vite'])(
  'in %s, check finds the chains that netlify-redirector follows',
  async (name) => {
    const text = fileOf(`${name}.netlify`)
    const matchFor = await netlifyMatcher(text)
    const hosts = ['site.test', ...(text.match(/(?<=^https:\/\/)[^/\s]+/gm) ?? [])]
    const hop = (url) => {
      const match = url && hosts.includes(url.host) && matchFor(url)
      return match && match.status >= 300 ? new URL(match.to, url) : undefined
    }
    const chained = text.split('\n').flatMap((line, i) => {
      const [source] = /^(?:\/|http)[^\s#]*(?=\s)/.exec(line) ?? []
      return source && hop(hop(new URL(source.replace('*', 'zz'), 'https://site.test')))
        ? i + 1
        : []
    })
    const findings = check(appOf(redirectsFile(text, { dialect: 'netlify' })))
    const reported = findings.filter(({ kind }) => kind === 'redirect-chain')
    expect(reported.map(({ mend }) => Number(/line (\d+)/.exec(mend)[1]))).toEqual(chained)
  },
)

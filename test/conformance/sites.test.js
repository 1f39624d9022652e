// The `_redirects` and `_headers` files of public sites, against their platforms' own code.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { parseAllHeaders } from '@netlify/headers-parser'
import { Router } from 'preroute'
import { headersFile } from 'preroute/headers-file'
import { redirectsFile } from 'preroute/redirects-file'
import { generateRedirectsEvaluator } from 'redirects-in-workers'
import { afterAll, afterEach, expect, test, vi } from 'vitest'
import { fill } from '../support/folders.js'
import { send } from '../support/http.js'
import { assetsIn, remove, scratchFolder, startWorkers } from '../support/servers.js'
import { outcomeOf } from '../support/sites.js'
import { netlifyMatcher, urlsIn } from './redirects.js'
import { sharedPath, sharedText } from './shared.js'

const filesIn = (folder) =>
  readdirSync(sharedPath(`data/${folder}`)).map((name) => `data/${folder}/${name}`)
const scratch = scratchFolder()
afterAll(() => remove(scratch))
afterEach(() => vi.restoreAllMocks())

/** Around each rule's source, and around its target too. */
function urlsAround(text) {
  const rules = text.replace(/^\s*#.*/gm, '')
  const targets = (rules.match(/(?<=\S[ \t]+)\/[^\s#]*/g) ?? []).map((it) =>
    it.replace(':splat', '*'),
  )
  const queries = [...rules.matchAll(/^(\/\S*)[ \t]+(\S+)=:\w+/gm)].map(
    ([, path, key]) => `${path}?${key.replaceAll('\\', '')}=v`,
  )
  const all = [rules, ...targets, ...queries].join('\n').replace(/(?<=\/):[a-z]+/g, 'p7')
  // The references keep doubled slashes, which Cloudflare itself and our `Location` do not.
  return urlsIn(all).filter(({ pathname }) => !pathname.includes('//'))
}

/** Answers with where the rules have led. These files name real hosts, so `fetch` only echoes. */
function appOf(text, dialect) {
  vi.spyOn(globalThis, 'fetch').mockImplementation(async (url) => new Response(url))
  return new Router().pre(redirectsFile(text, { dialect }), (c) => new Response(c.path + c.search))
}

test.each(filesIn('sites/redirects-cloudflare'))(
  '%s agrees with redirects-in-workers',
  async (file) => {
    const text = sharedText(file)
    const app = appOf(text, 'cloudflare')
    for (const level of ['log', 'info', 'warn'])
      vi.spyOn(console, level).mockImplementation(() => {})
    const theirs = generateRedirectsEvaluator(text)
    let fired = 0
    for (const url of urlsAround(text)) {
      const response = await theirs(new Request(url))
      const expected = response ? await outcomeOf(response) : `200 ${url.pathname}${url.search}`
      expect(await outcomeOf(app.request(url)), url.href).toBe(expected)
      if (response) fired++
    }
    expect(fired).toBeGreaterThan(10)
  },
)

const NETLIFY = [
  ...filesIn('sites/redirects-netlify'),
  ...filesIn('redirects').filter((it) => it.includes('netlify')),
]

test.each(NETLIFY)('%s agrees with netlify-redirector', async (file) => {
  const text = sharedText(file)
  const app = appOf(text, 'netlify')
  const matchFor = await netlifyMatcher(text)
  let fired = 0
  const differences = []
  for (const url of urlsAround(text)) {
    const match = matchFor(url)
    // The matcher leaves passing the query on to its caller.
    const target = (match?.to ?? url.pathname).replace(/^[^?#]*(?=#|$)/, `$&${url.search}`)
    const withPath = target.replace(/^https:\/\/[^/?#]*(?=[?#]|$)/, '$&/')
    const [ours, theirs] = [
      await outcomeOf(app.request(url)),
      `${match?.status ?? 200} ${withPath}`,
    ]
    // A documented difference: it takes `/404.htmlx` to be inside the target `/404.html`.
    const [, ourTarget] = ours.split(' ')
    const isByText = !match && url.pathname.startsWith(ourTarget.replace(/\/$/, ''))
    if (ours !== theirs && !isByText) differences.push({ url: url.href, ours, theirs })
    if (match) fired++
  }
  expect(differences).toEqual([])
  expect(fired).toBeGreaterThan(10)
})

const headerNamesIn = (text) => [...new Set(text.toLowerCase().match(/(?<=^\s*)[\w-]+(?=:)/gm))]
const headersOf = async (text, dialect, url) =>
  (await new Router().pre(headersFile(text, { dialect }), () => new Response()).request(url))
    .headers

test.each(filesIn('sites/headers'))("%s agrees with Netlify's parser", async (file) => {
  const text = sharedText(file)
  const { headers: rules, errors } = await parseAllHeaders({
    headersFiles: [sharedPath(file)],
    minimal: false,
  })
  expect(errors).toEqual([])
  for (const url of urlsIn(text)) {
    const expected = new Headers()
    for (const { forRegExp, values } of rules) {
      if (forRegExp.test(url.pathname))
        for (const pair of Object.entries(values)) expected.set(...pair)
    }
    expect([...(await headersOf(text, 'netlify', url))], url.href).toEqual([...expected])
  }
})

test.each(filesIn('sites/headers'))("%s agrees with Cloudflare's asset server", async (file) => {
  const text = sharedText(file)
  // Every path gets the one page. Its headers come as JSON, so no Content-Encoding is acted on.
  const directory = fill(join(scratch, crypto.randomUUID()), {
    '/_headers': text,
    '/index.html': '',
  })
  const server = await startWorkers({
    script: `export default { async fetch(request, env) {
      const headersAt = async (url) => Object.fromEntries((await env.ASSETS.fetch(url, { method: 'HEAD' })).headers)
      return Response.json(await headersAt(request.url))
    } }`,
    assets: assetsIn(directory, {
      html_handling: 'none',
      not_found_handling: 'single-page-application',
    }),
  })
  const own = {
    'cache-control': 'public, max-age=0, must-revalidate',
    'content-type': 'text/html; charset=utf-8',
  }
  try {
    for (const url of urlsIn(text).filter(({ pathname }) => !pathname.includes('//'))) {
      const theirs = JSON.parse((await send(server.front, url.pathname + url.search)).text)
      const ours = await headersOf(text, 'cloudflare', url)
      for (const name of headerNamesIn(text)) {
        expect(ours.get(name) ?? own[name], `${name} of ${url}`).toBe(theirs[name])
      }
    }
  } finally {
    await server.stop()
  }
})

// Every real rule file goes through `init` and `build`, and the built site does what `verify` saw.
import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { askBuilt } from '../support/built.js'
import { preroute, siteMaker } from '../support/command.js'
import { sharedPath, sharedText } from './shared.js'

const siteOf = siteMaker()

const FORMATS = {
  'redirects-netlify': ['_redirects', 'netlify'],
  'redirects-cloudflare': ['_redirects', 'cloudflare'],
  headers: ['_headers', 'netlify'],
  'netlify-toml': ['netlify.toml', 'netlify'],
  vercel: ['vercel.json', 'vercel'],
  csv: ['redirects.csv', 'netlify'],
  htaccess: ['out/.htaccess', 'apache'],
  nginx: ['nginx.conf', 'nginx'],
}

const FILES = Object.keys(FORMATS).flatMap((folder) =>
  readdirSync(sharedPath(`data/sites/${folder}`)).map((name) => [folder, name]),
)

test.each(FILES)('%s/%s', async (folder, name) => {
  const [[ruleFile, dialect], file] = [FORMATS[folder], `data/sites/${folder}/${name}`]
  const written = sharedText(file).match(/(?<=^|[\s",]|https:\/\/[\w.-]+)\/[\w./-]*/gm) ?? []
  const paths = [...new Set(['/no/such.page', ...written])]
    .filter((it) => !it.startsWith('//'))
    .slice(0, 300)
  const site = siteOf({
    [ruleFile]: readFileSync(sharedPath(file)),
    'out/index.html': '',
    'out/a.js': '',
    'paths.txt': paths.join('\n'),
  })
  expect((await preroute(site, `init --dialect ${dialect} --files out`)).status).toBe(0)
  // Edge functions stay behind, and nothing else may need accepting.
  const { errors } = (await preroute(site, 'build --json')).json()
  // Some nginx configs need includes or values that are not in the collection.
  if (dialect === 'nginx' && errors.length > 0) {
    expect(errors.filter(({ mend }) => !/"includes"|"env"|limit_req_zone/.test(mend))).toEqual([])
    return
  }
  const hasEdgeFunctions = sharedText(file).includes('[[edge_functions]]')
  expect(errors.map(({ kind }) => kind)).toEqual(hasEdgeFunctions ? ['will-not-move'] : [])
  if (errors.length > 0) expect((await preroute(site, 'build --accept')).status).toBe(0)

  const { counts, misses } = (await preroute(site, 'verify paths.txt --json --max-hops 0')).json()
  // A server's config may refuse every request, or send every one to an upstream.
  const isServer = dialect === 'apache' || dialect === 'nginx'
  const judged = misses.length + (counts.arrived ?? 0)
  expect(isServer ? Object.keys(counts).length : judged).toBeGreaterThan(0)
  const outcomes = askBuilt(site, ...misses.map(({ url }) => `https://your-site.invalid${url}`))
  expect(outcomes.map((it) => Number(it.slice(0, 3)))).toEqual(
    misses.map(({ hops }) => hops[0].status),
  )
})

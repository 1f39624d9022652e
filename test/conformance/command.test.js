// `preroute check` on every real file, with each finding put to the platform's own code.
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, expect, test, vi } from 'vitest'
import { root } from '../../scripts/tools.js'
import { preroute, siteMaker } from '../support/command.js'
import { send } from '../support/http.js'
import { netlifyOracle, vercelOracle } from '../support/platforms.js'
import { assetsIn, startWorkers } from '../support/servers.js'
import { sharedPath, sharedText } from './shared.js'

const site = siteMaker()
afterEach(() => vi.restoreAllMocks())

// The formats that the command reads. `data/sites` holds files of other formats too.
const FORMATS = [
  'csv',
  'headers',
  'netlify-toml',
  'redirects-cloudflare',
  'redirects-netlify',
  'vercel',
]

const FILES = [...FORMATS.map((format) => `data/sites/${format}`), 'data/redirects'].flatMap(
  (folder) =>
    readdirSync(sharedPath(folder))
      .filter((name) => /\.(?:txt|csv|toml|json)$/.test(name))
      .map((name) => `${folder}/${name}`),
)

// The other files are sound.
const FINDINGS = {
  'helm+helm-www.toml': 6,
  'honojs+website.txt': 1,
  'babel+website.txt': 1,
  'tauri-apps+tauri-docs.txt': 1,
  'wevm+wagmi.json': 1,
  'cert-manager.netlify.txt': 63,
  'kgateway.cloudflare.txt': 1,
  'vite.netlify.txt': 2,
}

const isCloudflares = (file) => /cloudflare/.test(file)

/** Gives `use` a function that tells where the platform redirects a path, or undefined. */
async function withOracle(file, use) {
  if (isCloudflares(file)) {
    const folder = join(site({ 'public/_redirects': sharedText(file) }), 'public')
    const assets = { ...assetsIn(folder, {}), routerConfig: { has_user_worker: false } }
    const server = await startWorkers({ script: 'export default {}', assets })
    return use(async (path) => (await send(server.front, path)).headers.location).finally(
      server.stop,
    )
  }
  const ask = file.endsWith('.json')
    ? vercelOracle(JSON.parse(sharedText(file)))
    : await netlifyOracle({ [file.endsWith('.toml') ? 'toml' : 'redirectsFile']: sharedPath(file) })
  return use((path) => {
    const { status, address } = ask(new Request(new URL(path, 'https://site.test')))
    return status === 200 ? undefined : address.replace(/\?(?=#|$)/, '')
  })
}

const pathIn = (address) => address?.replace(/^https?:\/\/[^/]*|#.*/g, '')

const CONFIRMATIONS = {
  async 'redirect-chain'({ message }, targetOf) {
    const addresses = message
      .replace(/ takes \d+ redirects.*/, '')
      .replaceAll('<any>', 'word')
      .split(' → ')
    for (const [i, address] of addresses.slice(0, -1).entries()) {
      expect(pathIn(await targetOf(address)), message).toBe(pathIn(addresses[i + 1]))
    }
  },
  async 'hidden-rule'({ message }, targetOf) {
    const [[source], [pattern, target]] = [...message.matchAll(/\((\/\S*) (?:→ )?(\S+?)[ )]/g)].map(
      (it) => it.slice(1),
    )
    const splat = source.slice(pattern.length - 1)
    expect(await targetOf(source), message).toBe(target.replace(':splat', splat))
  },
  async 'unmatchable-source'({ message }, targetOf) {
    const [, source, target] = /\((\S+) (\S+?)[ )]/.exec(message)
    expect(await targetOf(source.replace('*', 'a')), message).not.toBe(
      target.replace(':splat', 'a'),
    )
  },
  async 'dropped-by-platform'({ line }, targetOf, file) {
    const [kept, dropped] = sharedText(file)
      .split('\n')
      .slice(line - 2, line)
      .map((it) => it.split(/\s+/))
    expect([await targetOf(kept[0]), await targetOf(dropped[0])]).toEqual([kept[1], undefined])
  },
}

test.each(FILES)('%s', async (file) => {
  const dialect = file.endsWith('.txt')
    ? ['--dialect', isCloudflares(file) ? 'cloudflare' : 'netlify']
    : []
  const findings = (await preroute(root, ['check', sharedPath(file), '--json', ...dialect])).json()
  expect(findings).toHaveLength(FINDINGS[file.split('/').at(-1)] ?? 0)
  if (findings.length === 0) return
  await withOracle(file, async (targetOf) => {
    for (const finding of findings) await CONFIRMATIONS[finding.kind](finding, targetOf, file)
  })
})

// Each file is alone here, so upstreams, includes and placeholders are missing. These are the rest.
const SERVER_FINDINGS = {
  'htaccess/andrewheiss+ingoresearch-org.txt': ['hidden-rule'],
  'htaccess/apache+jena-site+2.txt': ['hidden-rule'],
  'htaccess/apache+pekko-site.txt': ['hidden-rule'],
  // Its rules rely on the `.htaccess` of the folder that they lead to.
  'htaccess/cakephp+app.txt': ['rewrite-loop'],
  // Its zones do not load without their placeholders, so `limit_req` cannot either.
  'nginx/0-sayed+hena-wadeena+2.txt': ['invalid-rule'],
  'nginx/talkable+talkable-docs.txt': ['ignored-header', 'bypassed-guard'],
  'nginx/react-boilerplate+react-boilerplate.txt': ['ignored-header'],
}

const SERVER_FILES = ['htaccess', 'nginx'].flatMap((folder) =>
  readdirSync(sharedPath(`data/sites/${folder}`)).map((name) => `${folder}/${name}`),
)

test.each(SERVER_FILES)('%s, whose format is detected', async (file) => {
  const result = await preroute(root, ['check', sharedPath(`data/sites/${file}`), '--json'])
  expect(result.err).toContain(file.startsWith('nginx') ? 'for nginx' : 'for apache')
  const findings = result.json()
  expect(findings.filter(({ line }) => !line)).toEqual([])
  const kinds = findings
    .filter(({ mend }) => !mend.includes('preroute.json'))
    .map(({ kind }) => kind)
  expect([...new Set(kinds)]).toEqual(SERVER_FINDINGS[file] ?? [])
})

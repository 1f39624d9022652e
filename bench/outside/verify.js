import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { root } from '../../scripts/tools.js'
import { fill } from '../../test/support/folders.js'
import { scratch } from '../runtimes.js'

const PAGES = 1000

/** Small enough that a command which kept a long list would run out of it. */
const HEAP_MEGABYTES = 64

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i))

const REPORT_MEMORY = `data:text/javascript,process.on('exit', () => process.stderr.write(String(process.resourceUsage().maxRSS)))`

/** Verifies a sitemap of distinct URLs, each of which one of a thousand rules redirects to a page. */
export function verifyCost(count) {
  const urls = times(count, (i) => `<url><loc>https://a.test/old/${i % PAGES}?n=${i}</loc></url>`)
  const cwd = fill(join(scratch, 'verified'), {
    'netlify.toml': '',
    _redirects: times(PAGES, (i) => `/old/${i} /new/${i}`).join('\n'),
    'sitemap.xml': `<urlset>${urls.join('\n')}</urlset>`,
    ...Object.fromEntries(times(PAGES, (i) => [`public/new/${i}.html`, ''])),
  })
  const flags = [`--max-old-space-size=${HEAP_MEGABYTES}`, '--import', REPORT_MEMORY]
  const start = performance.now()
  const { stdout, stderr } = spawnSync(
    process.execPath,
    [...flags, `${root}dist/cli.js`, 'verify', 'sitemap.xml', '--json'],
    { cwd, encoding: 'utf8' },
  )
  const seconds = (performance.now() - start) / 1000
  const megabytes = Number(stderr) / 1024
  if (JSON.parse(stdout || '{}').counts?.arrived !== count || !megabytes) {
    throw new Error(`verify failed: ${stderr}`)
  }
  return { seconds, megabytes }
}

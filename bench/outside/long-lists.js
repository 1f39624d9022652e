// How long a fresh workerd takes to load a long list of rules and respond once, and how much
// memory the list keeps. The yardstick is a Worker that only splits as many lines into a Map.
import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { bin, root } from '../../scripts/tools.js'
import { fill } from '../../test/support/folders.js'
import { median } from '../inside/measure.js'
import { commandFor, output, scratch } from '../runtimes.js'
import { APACHE_SHAPES } from './apache.js'
import { retained, workerMemory } from './memory.js'
import { NGINX_SHAPES } from './nginx.js'

const ROUNDS = 11

const range = (length, make) => Array.from({ length }, (_, i) => make(i))
const oldPath = (i) => `/docs/section-${i % 50}/old-page-${i}`
const newPath = (i) => `/guide/part-${i % 50}/new-page-${i}`

const redirectsFile = { from: 'preroute/redirects-file', name: 'redirectsFile' }

/** For each kind of list: its loader, its text, and what follows the old path in the request. */
export const SHAPES = {
  'Plain `_redirects`': {
    ...redirectsFile,
    options: { dialect: 'netlify' },
    text: (count) => range(count, (i) => `${oldPath(i)} ${newPath(i)} 301`).join('\n'),
  },
  'A CSV of absolute URLs': {
    from: 'preroute/redirects-csv',
    name: 'redirectsCsv',
    text: (count) =>
      `Old URL,New URL,Status\n${range(count, (i) => `https://site.test${oldPath(i)},https://site.test${newPath(i)},301`).join('\n')}`,
  },
  '`_redirects` with splats': {
    ...redirectsFile,
    options: { dialect: 'netlify' },
    text: (count) => range(count, (i) => `${oldPath(i)}/* ${newPath(i)}/:splat 301`).join('\n'),
    rest: '/a/b',
  },
  '`netlify.toml`': {
    from: 'preroute/netlify-toml',
    name: 'netlifyToml',
    text: (count) =>
      range(
        count,
        (i) => `[[redirects]]\nfrom = "${oldPath(i)}"\nto = "${newPath(i)}"\nstatus = 301\n`,
      ).join('\n'),
  },
  'Vercel sources with `/:path*`': {
    from: 'preroute/vercel',
    name: 'vercelJson',
    text: (count) =>
      JSON.stringify({
        redirects: range(count, (i) => ({
          source: `${oldPath(i)}/:path*`,
          destination: `${newPath(i)}/:path*`,
          permanent: true,
        })),
      }),
    rest: '/a/b',
  },
  ...APACHE_SHAPES,
  ...NGINX_SHAPES,
}

/** The source of a Worker that prints how many milliseconds `locationOf` took, on its first run. */
const timedWorker = (imports, text, locationOf, expected) => `${imports}
  const text = ${JSON.stringify(text)}
  export default { fetch: async () => new Response(await (${locationOf})(text)), async test() {
    const start = performance.now()
    const location = await (${locationOf})(text)
    const milliseconds = performance.now() - start
    if (!location?.endsWith(${JSON.stringify(expected)})) throw new Error('Redirected to ' + location)
    console.log('RESULT', milliseconds)
  } }`

const splitIntoMap = (separator, source) => `(text) => {
  const targets = new Map()
  for (const line of text.split('\\n')) {
    const [source, target] = line.split('${separator}')
    targets.set(source, target)
  }
  return targets.get('${source}')
}`

/** Runs the commands in turn, so that a busy moment of the machine hits them alike. */
function medians(commands, measure) {
  const samples = range(ROUNDS, () => Object.values(commands).map(measure))
  return Object.fromEntries(
    Object.keys(commands).map((name, i) => [name, median(samples.map((round) => round[i]))]),
  )
}

/** The milliseconds of each shape, and of the Map under the name `map`. */
export function loadTimes(count) {
  const asked = count - 7
  const workers = Object.entries(SHAPES).map(
    ([shape, { from, name, options, text, rest = '' }]) => [
      shape,
      timedWorker(
        `import { Router } from 'preroute'\nimport { ${name} } from '${from}'`,
        text(count),
        `async (text) => {
        const app = new Router().pre(${name}(text, ${JSON.stringify(options)}))
        const response = await app.fetch(new Request('https://site.test${oldPath(asked)}${rest}'))
        return response.headers.get('location')
      }`,
        newPath(asked) + rest,
      ),
    ],
  )
  const lines = SHAPES['Plain `_redirects`'].text(count)
  workers.push(['map', timedWorker('', lines, splitIntoMap(' ', oldPath(asked)), newPath(asked))])
  const commands = workers.map(([name, source], i) => [
    name,
    commandFor('workerd', source, `list-${i}`),
  ])
  return medians(Object.fromEntries(commands), (command) =>
    Number(/RESULT (.*)/.exec(output(...command))[1]),
  )
}

/** The bytes that the loaded list keeps, beside the text that it was loaded from. */
export function listMemory(shape, count) {
  const { from, name, options, text } = SHAPES[shape]
  const file = join(scratch, 'list.txt')
  writeFileSync(file, text(count))
  return retained(
    `import { readFileSync } from 'node:fs'\nimport { ${name} } from '${from}'`,
    `readFileSync('${file}', 'utf8')`,
    `${name}(input, ${JSON.stringify(options)})`,
  )
}

const APP = `import { Router } from 'preroute'
import { withSite } from './.preroute/site.js'
export default withSite(new Router())`

/**
 * A site whose spreadsheet has gone through `preroute build`, against the Map. The times are those of
 * the whole process less those of an empty Worker, so they include parsing the script.
 */
export async function builtListCost(count) {
  const text = SHAPES['A CSV of absolute URLs'].text(count)
  const folder = fill(join(scratch, 'spreadsheet'), {
    'preroute.json': '{ "version": 1, "platform": "netlify", "files": "dist", "app": "server.js" }',
    'server.js': APP,
    'dist/index.html': '',
    'redirects.csv': text,
  })
  output(bin('node'), [`${root}dist/cli.js`, 'build', folder])
  // The generated module finds no package from within its own package.json's scope.
  rmSync(join(folder, '.preroute/package.json'))

  const [url, expected] = [`https://site.test${oldPath(count - 7)}`, newPath(count - 7)]
  const locationFromApp = `async () => (await app.fetch(new Request('${url}'))).headers.get('location')`
  const sources = {
    site: timedWorker(`import app from '${folder}/server.js'`, '', locationFromApp, expected),
    map: timedWorker('', text, splitIntoMap(',', url), expected),
    empty: timedWorker('', '', "() => '/'", '/'),
  }
  const commands = Object.entries(sources).map(([name, source]) => [
    name,
    commandFor('workerd', source, `built-${name}`),
  ])
  const { site, map, empty } = medians(Object.fromEntries(commands), (command) => {
    const start = performance.now()
    output(...command)
    return performance.now() - start
  })
  const bytes = (await workerMemory('built-site.js')) - (await workerMemory('built-empty.js'))
  return { site: site - empty, map: map - empty, bytes, textBytes: text.length }
}

// The warning for a Worker whose bundle would pass Cloudflare's limit of 64 MiB.
import { randomBytes } from 'node:crypto'
import { expect, test } from 'vitest'
import { preroute, siteMaker } from '../../support/command.js'

const site = siteMaker()
const MEBIBYTE = 2 ** 20

/** Builds a site whose app has 4 MiB, and whose rule file repeats this character 10,485,760 times. */
async function warningsFor(character, target = 'workers') {
  const folder = site({
    'preroute.json': JSON.stringify({ version: 1, files: null, app: 'server.js', target }),
    'vercel.json': JSON.stringify({ buildCommand: character.repeat(10 * MEBIBYTE) }),
    'data.txt': 'x'.repeat(4 * MEBIBYTE),
    'server.js': `import { Router } from 'preroute'
import { withSite } from './.preroute/site.js'
import data from './data.txt'
export default withSite(new Router().get('/', () => new Response(data)))`,
  })
  const { built, warnings } = (await preroute(folder, 'build --json')).json()
  expect(built).toBe(true)
  return warnings
}

test('the rules count as wrangler writes them, with six bytes for a Cyrillic letter', async () => {
  expect(await warningsFor('x')).toEqual([])
  expect(await warningsFor('ж')).toMatchObject([
    {
      kind: 'past-limit',
      message: expect.stringContaining('Cloudflare takes 64 MiB'),
      mend: expect.stringContaining('"Redirects in Workers KV" in docs/reference/recipes.md'),
    },
  ])
})

test("other targets do not have Cloudflare's limit", async () => {
  expect(await warningsFor('ж', 'node')).toEqual([])
})

test.each([
  ['free', [expect.stringContaining("free plan's limit of 3 MiB")]],
  ['paid', []],
])('rules of 4 MiB after compression, on the %s plan', async (plan, messages) => {
  const folder = site({
    'preroute.json': JSON.stringify({ version: 1, files: null, plan }),
    'vercel.json': JSON.stringify({ buildCommand: randomBytes(4 * MEBIBYTE).toString('base64') }),
  })
  const { warnings } = (await preroute(folder, 'build --json')).json()
  expect(warnings.map(({ message }) => message)).toEqual(messages)
})

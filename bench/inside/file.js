// A Cloudflare _redirects file, per request and to load.
import { Router } from 'preroute'
import { redirectsFile } from 'preroute/redirects-file'
import { generateRedirectsEvaluator } from 'redirects-in-workers'
import { REQUESTS, seededRandom } from './cases.js'
import { prebuiltResponse } from './handlers.js'
import { compare, compareCalls } from './measure.js'

const ours = (text) =>
  new Router().pre(redirectsFile(text, { dialect: 'cloudflare' })).get('/*', prebuiltResponse).fetch

function theirs(text) {
  // It prints a tip for nearly every line, and by default drops most rules after a splat.
  const { log, info, warn } = console
  Object.assign(console, { log() {}, info() {}, warn() {} })
  const evaluate = generateRedirectsEvaluator(text, { maxDynamicRules: 100_000 })
  Object.assign(console, { log, info, warn })
  return evaluate
}

/** Half of them hit an exact rule, and half miss. */
function casesIn(text, count) {
  const rules = [...text.matchAll(/^(\/[^\s*:]*)\s+(\/[^\s?#]*)\s/gm)]
  const random = seededRandom()
  return Array.from({ length: count }, (_, i) => {
    const [, source, target] = rules[random(rules.length)]
    const location = i % 2 ? `${target}?n=${i}` : null
    const request = new Request(`https://example.com${source}${i % 2 ? '' : `x${i}`}?n=${i}`)
    return {
      request,
      id: -1,
      param: '',
      accepts: (response) => (response?.headers.get('location') ?? null) === location,
    }
  })
}

export const prepare =
  ({ text }) =>
  async () => ({
    request: await compare([
      { name: 'preroute', fetch: ours(text), cases: casesIn(text, REQUESTS) },
      // Fewer, since each takes about a millisecond.
      { name: 'redirects-in-workers', fetch: theirs(text), cases: casesIn(text, 128) },
    ]),
    load: await compareCalls({
      preroute: () => ours(text),
      'redirects-in-workers': () => theirs(text),
    }),
  })

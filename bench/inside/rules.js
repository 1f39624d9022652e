// rewrite() with few rules and with many.
import { rewrite } from 'preroute/rewrite'
import * as preroute from '../peers/preroute.js'
import { answers, REQUESTS, seededRandom } from './cases.js'
import { handlersThat, prebuiltResponse } from './handlers.js'
import { compare } from './measure.js'

const ROUTES = [
  ['GET', '/new/*rest'],
  ['GET', '/*rest'],
]

/** Each pattern for rule 17, with a path that it takes. `#` is the captured number. */
export const PATTERNS = {
  '^/legacy/s17/(\\d+)$': '/legacy/s17/#',
  '^/?old/s17/(\\d+)$': '/old/s17/#',
  '^/(?:en|de)/s17/(\\d+)$': '/de/s17/#',
  '^/[^/]+/page-17/(\\d+)$': '/shop/page-17/#',
  '^.*/p17-(\\d+)\\.html$': '/shop/tools/p17-#.html',
}

function contender(pattern, count, hits) {
  const rules = Array.from({ length: count }, (_, i) => ({
    pattern: pattern.replace('17', i),
    replacement: `/new/${i}/$1`,
  }))
  const random = seededRandom()
  const cases = Array.from({ length: REQUESTS }, (_, i) => {
    const [section, number] = [random(count), random(1e6)]
    const pathOf = (rule, capture) => PATTERNS[pattern].replace('17', rule).replace('#', capture)
    // Half of the misses have a rule's own text, and half have none.
    const miss = i % 2 ? pathOf(section, `x${number}`) : pathOf(`x${section}`, number)
    const request = new Request(`https://example.com${hits ? pathOf(section, number) : miss}`)
    return hits ? answers(request, 0, `${section}/${number}`) : answers(request, 1, miss.slice(1))
  })
  const fetch = preroute.build(ROUTES, handlersThat(prebuiltResponse), [rewrite({ rules })])
  return { name: `${hits ? 'hits' : 'misses'} ${count}`, fetch, cases }
}

export const prepare =
  ({ pattern }) =>
  () =>
    compare(
      [true, false].flatMap((hits) =>
        [100, 10_000].map((count) => contender(pattern, count, hits)),
      ),
    )

// rewrite() with few rules and with many.
import { rewrite } from 'preroute/rewrite'
import * as preroute from '../peers/preroute.js'
import { answers, REQUESTS, seededRandom } from './cases.js'
import { handlersThat, prebuiltResponse } from './handlers.js'
import { compare } from './measure.js'

const ROUTES = [
  ['GET', '/new/*rest'],
  ['GET', '/legacy/*rest'],
]

function contender(count, hits) {
  const rules = Array.from({ length: count }, (_, i) => ({
    pattern: `^/legacy/s${i}/(\\d+)$`,
    replacement: `/new/${i}/$1`,
  }))
  const random = seededRandom()
  const cases = Array.from({ length: REQUESTS }, (_, i) => {
    const [section, number] = [random(count), random(1e6)]
    // Half of the misses have a rule's fixed start, and half have none.
    const rest = hits
      ? `s${section}/${number}`
      : i % 2
        ? `s${section}/x${number}`
        : `t${section}/${number}`
    const request = new Request(`https://example.com/legacy/${rest}`)
    return hits ? answers(request, 0, `${section}/${number}`) : answers(request, 1, rest)
  })
  const fetch = preroute.build(ROUTES, handlersThat(prebuiltResponse), [rewrite({ rules })])
  return { name: `${hits ? 'hits' : 'misses'} ${count}`, fetch, cases }
}

export const prepare = () => () =>
  compare([true, false].flatMap((hits) => [contender(100, hits), contender(10_000, hits)]))

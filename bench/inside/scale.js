// One copy of the route table under a prefix, and as many as make 10,000 routes.
import { Router } from 'preroute'
import { casesFor } from './cases.js'
import { prebuiltResponse } from './handlers.js'
import { compare, compareCalls, seen } from './measure.js'

export const grown = (routes, count) =>
  Array.from({ length: count }, (_, i) => {
    const [method, pattern] = routes[i % routes.length]
    return [method, `/s${10 + Math.floor(i / routes.length)}${pattern}`]
  })

// One handler for all, so that the figure is the lookup's and not that of 10,000 closures.
function handler(c) {
  seen.id = 0
  seen.route = c.route
  return prebuiltResponse()
}

export function build(table) {
  const app = new Router()
  for (const [method, pattern] of table) app.on(method, pattern, handler)
  // A method's trie is built on first use.
  for (const method of new Set(table.map(([method]) => method))) app.lookup(method, '/')
  return app.fetch
}

const casesOf = (table) =>
  casesFor(table).map((it) => ({ ...it, id: 0, param: '', route: table[it.id][1] }))

export function prepare({ routes }) {
  const [small, medium, large] = [200, 1000, 10_000].map((count) => grown(routes, count))
  return async () => ({
    lookup: await compare(
      [small, large].map((table) => ({
        name: table.length,
        fetch: build(table),
        cases: casesOf(table),
      })),
    ),
    build: await compareCalls({ 1000: () => build(medium), 10000: () => build(large) }),
  })
}

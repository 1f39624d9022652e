import { CloudflareAdapter } from 'elysia/adapter/cloudflare-worker'
import * as elysia from '../peers/elysia.js'
import * as h3 from '../peers/h3.js'
import * as hono from '../peers/hono.js'
import * as itty from '../peers/itty-router.js'
import * as preroute from '../peers/preroute.js'
import { casesFor, namedValue } from './cases.js'
import { handlersThat, newResponse, prebuiltResponse } from './handlers.js'
import { compare, seen } from './measure.js'

const onWorkers = navigator.userAgent === 'Cloudflare-Workers'

/** Reads what any router has to read, and is told the answer. */
function bareHandler(cases, respond) {
  let next = 0
  return (request) => {
    const { id, param } = cases[next++ % cases.length]
    if (request.method && request.url) seen.id = id
    seen.param = param
    return respond(param)
  }
}

export function prepare({ routes, fresh, named }) {
  const makeCases = () =>
    casesFor(routes, undefined, named && { count: 20_000, valueFor: namedValue })
  const respond = fresh ? newResponse : prebuiltResponse
  const handlers = handlersThat(respond)
  const apps = {
    preroute: preroute.build(routes, handlers),
    Hono: hono.build(routes, handlers),
    h3: h3.build(routes, handlers),
    Elysia: elysia.build(routes, handlers, onWorkers ? { adapter: CloudflareAdapter } : {}),
    'itty-router': itty.build(routes, handlers),
  }
  return () => {
    // Each gets its own Requests, since some routers write onto them.
    const contenders = Object.entries(apps).map(([name, fetch]) => ({
      name,
      fetch,
      cases: makeCases(),
    }))
    const cases = makeCases()
    return compare([...contenders, { name: 'bare', fetch: bareHandler(cases, respond), cases }])
  }
}

import { lastParam } from './cases.js'
import { seen } from './measure.js'

let shared
export const prebuiltResponse = () => (shared ??= new Response(null))
export const newResponse = (param) => new Response(param || 'ok')

/** For each route: the param that its handler reads, and what the handler does with it. */
export const handlersThat = (respond) => (pattern, id) => [
  lastParam(pattern),
  (param) => {
    seen.id = id
    seen.param = param
    return respond(param)
  },
]

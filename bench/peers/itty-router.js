import { Router } from 'itty-router'
import { bySpecificity } from './order.js'

export function build(routes, handlerFor) {
  const app = Router()
  for (const [method, pattern, id] of bySpecificity(routes)) {
    const [name, answer] = handlerFor(pattern, id)
    const handler = name ? (request) => answer(request.params[name]) : () => answer('')
    app[method.toLowerCase()](pattern.replace(/\*(\w+)/, ':$1+'), handler)
  }
  return app.fetch
}

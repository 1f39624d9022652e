import { Hono } from 'hono'

// Hono runs the first route that fits, so static segments have to be registered first.
import { bySpecificity } from './order.js'

export function build(routes, handlerFor, app = new Hono()) {
  for (const [method, pattern, id] of bySpecificity(routes)) {
    const [name, answer] = handlerFor(pattern, id)
    const handler = name ? (c) => answer(c.req.param(name)) : () => answer('')
    app.on(method, pattern.replace(/\*(\w+)/, ':$1{.+}'), handler)
  }
  return app.fetch
}

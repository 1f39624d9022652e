import { Router } from 'preroute'

export function build(routes, handlerFor, steps = []) {
  const app = new Router().pre(...steps)
  routes.forEach(([method, pattern], id) => {
    const [name, answer] = handlerFor(pattern, id)
    app.on(method, pattern, name ? (c) => answer(c.params[name]) : () => answer(''))
  })
  return app.fetch
}

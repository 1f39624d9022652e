import { H3 } from 'h3'

export function build(routes, handlerFor, app = new H3()) {
  routes.forEach(([method, pattern], id) => {
    const [name, answer] = handlerFor(pattern, id)
    const handler = name ? (event) => answer(event.context.params[name]) : () => answer('')
    app.on(method, pattern.replace(/\*(\w+)/, '**:$1'), handler)
  })
  return app.fetch
}

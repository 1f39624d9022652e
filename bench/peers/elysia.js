import { Elysia } from 'elysia'

export function build(routes, handlerFor, config = {}) {
  const app = new Elysia(config)
  routes.forEach(([method, pattern], id) => {
    const [name, answer] = handlerFor(pattern, id)
    const key = pattern.includes('*') ? '*' : name
    const handler = name ? ({ params }) => answer(params[key]) : () => answer('')
    app.route(method, pattern.replace(/\*\w+/, '*'), handler)
  })
  // With an adapter for Workers, code can only be generated at start-up.
  return config.adapter ? app.compile().fetch : app.fetch
}

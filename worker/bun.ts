import { createApp } from './app.ts'

const app = createApp({ development: Bun.env.ENVIRONMENT === 'development' })

const { url } = Bun.serve({
  hostname: '127.0.0.1',
  port: Bun.env.PORT ?? 8787,
  fetch: app.fetch,
  websocket: app.websocket,
})
console.log(`Listening on ${url}`)

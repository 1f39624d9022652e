import { createApp } from './app.ts'

const app = createApp({ development: Deno.env.get('ENVIRONMENT') === 'development' })

Deno.serve({ hostname: '127.0.0.1', port: Number(Deno.env.get('PORT') ?? 8787) }, app.fetch)

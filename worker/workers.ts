import { env } from 'cloudflare:workers'
import { createApp } from './app.ts'

export default createApp({ development: env.ENVIRONMENT === 'development' })

export { type BasicAuthOptions, basicAuth } from './basic.ts'
export { type BearerAuthOptions, bearerAuth } from './bearer.ts'

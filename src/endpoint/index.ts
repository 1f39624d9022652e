export { type Definition, type Endpoint, endpoint } from './endpoint.ts'
export type { EndpointHandler, ImplementOptions } from './handler.ts'
export { implement } from './implement.ts'

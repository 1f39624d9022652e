// Where a request is to be sent, once `ProxyPass` or the flag `P` has decided it.
import type { Upstream } from '../../upstreams/index.ts'
import { escapePath } from '../request/paths.ts'

export interface ProxyTarget {
  /** The whole URL as the config builds it, without its query. */
  url: string
  upstream: Upstream
  /** The path and query to send, encoded. */
  target: string
  timeout?: number | undefined
}

/** Escapes a path as mod_proxy does. */
export const escapeForProxy = (bytes: string): string =>
  escapePath(bytes).replace(/%../g, (escaped) => escaped.toUpperCase())

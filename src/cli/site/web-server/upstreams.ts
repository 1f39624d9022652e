// Prepares what an Apache or nginx config passes requests on to: scripts, and the app's handlers.
import type { Upstreams } from '../../../formats/upstreams/index.ts'
import type { Handler } from '../../../router/types.ts'
import { recordUpstream } from '../../offline.ts'
import { isServerScript } from '../publishing/private-names.ts'
import type { Listing } from '../types.ts'

/** Lists the scripts that the published folder has, but does not publish. */
export const listScripts = (listing: Listing | undefined): string[] =>
  [...(listing?.leftOut ?? [])]
    .filter(([path, reason]) => reason === 'server-side sources' && isServerScript(path))
    .map(([path]) => path)

/** Makes a request that reaches a handler count as proxied, like one that is sent to an origin. */
export function recordHandlers(upstreams: Upstreams<never>): Upstreams<never> {
  const entries = Object.entries(upstreams).map(([name, destination]) => {
    if (typeof destination !== 'function') return [name, destination]
    const handler: Handler<never> = (c, ...rest) => {
      recordUpstream(`the app's handler for ${name}`)
      return destination(c, ...rest)
    }
    return [name, handler]
  })
  return Object.fromEntries(entries)
}

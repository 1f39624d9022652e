import { ANY_METHOD } from '../tree/tree.ts'
import { malformed, type RequestContext } from './context.ts'
import type { Miss } from './resolve.ts'
import type { Link } from './table.ts'
import type { Answer } from './types.ts'

/** The middleware and handler for a request that no route serves. */
export function chainFor(c: RequestContext, { status, location, allowed }: Miss): Link[] {
  const { middleware, fallbacks, onOptions, methodNotAllowed } = c.table
  const fallback = status === 404 && fallbacks.find(ANY_METHOD, c.path)
  if (fallback) return fallback.links()

  const handler = (): Answer => {
    if (location) return new Response(null, { status, headers: { location } })
    if (!allowed) return status === 404 ? new Response('Not Found', { status }) : malformed()
    const custom = status === 200 ? onOptions : methodNotAllowed
    return custom
      ? custom(c, allowed)
      : new Response('Method Not Allowed', { status, headers: { allow: allowed.join(', ') } })
  }
  return [...middleware, handler]
}

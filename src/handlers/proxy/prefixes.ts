// Works out which of the upstream's paths stand for which public paths, for `mapBack`. It compares
// the path that the client asked for with the path that the upstream was asked for.
import { type LayerContext, routedRequests } from '../../router/layer.ts'

/** The path prefixes that correspond, such as `/v2` and `/api`. The root is the empty string. */
export interface Prefixes {
  upstream: string
  public: string
}

/**
 * Returns the prefixes for this request, and then those of its route, which serve for an address
 * outside the first pair. The two pairs differ only if a step has rewritten the path.
 */
export function inferPrefixes(c: LayerContext, upstreamPath: string): [Prefixes, Prefixes] {
  const sentPath = c.sent.path
  const ofClient = removeSharedEnding(sentPath, c.path, upstreamPath)
  const routedPath = routedRequests.get(c)?.path
  if (routedPath === undefined) return [ofClient, ofClient]

  const ofRoute = removeSharedEnding(c.base + routedPath, c.path, upstreamPath)
  // If a step has turned `/signin.pl` into `/my/login`, the client's path has no prefix to offer. The
  // route's prefix is better, provided that the route has one, which its middleware has replaced.
  const wasReplaced = lastSegment(sentPath) !== lastSegment(c.path)
  const isRouteBetter = routedPath !== c.path && ofRoute.upstream.length < ofClient.upstream.length
  return [wasReplaced && isRouteBetter ? ofRoute : ofClient, ofRoute]
}

/**
 * Finds the prefixes by removing the trailing segments that the rewrites carried over from the public
 * path. `/api/cart`, rewritten to `/cart` and sent to `/v2/cart`, leaves `/api` and `/v2`.
 */
function removeSharedEnding(
  publicPath: string,
  rewrittenPath: string,
  upstreamPath: string,
): Prefixes {
  const sent = splitPath(publicPath)
  const rewritten = splitPath(rewrittenPath)
  const upstream = splitPath(upstreamPath)
  while (rewritten.length > 1 && sent.length > 1 && sent.at(-1) === rewritten.at(-1)) {
    sent.pop()
    rewritten.pop()
    upstream.pop()
  }
  return { upstream: upstream.join('/'), public: sent.join('/') }
}

const splitPath = (path: string): string[] => path.replace(/\/$/, '').split('/')

const lastSegment = (path: string): string => path.slice(path.lastIndexOf('/'))

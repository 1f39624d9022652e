// The request target that is sent upstream: a path and a query, as text that is already encoded.
import { HttpError } from '../../http/http-error.ts'
import type { LayerContext } from '../../router/layer.ts'
import { hasParentSegment, withinUrlLimit } from '../../rules/built-path.ts'
import { canonicalPath } from '../../url/path.ts'
import { percentEncode } from '../../url/percent-encoding.ts'

const PATH_AND_SEARCH = /^\w+:\/\/[^/?#]*([^?#]*)([^#]*)/

/**
 * Returns the path and query as the client wrote them, with their needless escapes and doubled
 * slashes. A path that the upstream could read differently from the rules is sent in canonical form.
 */
export function sentTarget(c: LayerContext): string {
  const [, raw = '', search = ''] = PATH_AND_SEARCH.exec(c.request.url) ?? []
  const { path } = c.sent
  const isSafe = raw !== '' && !raw.includes('\\') && !hasParentSegment(raw)
  return (isSafe && canonicalPath(raw) === path ? raw : path) + search
}

/**
 * Returns the target in a form that can be appended to an origin, and that `fetch` will not read
 * differently. It throws a 400 if the path could climb out of the folder that the config names.
 */
export function checkTarget(c: LayerContext, target: string): string {
  // A URL parser would drop tabs and line breaks, and everything from a `#` on.
  const encoded = withinUrlLimit(c, target).replace(/[^!-~]+|#/g, percentEncode)
  const [path = ''] = encoded.split('?', 1)
  // Many servers decode a slash before they resolve dots.
  if (hasParentSegment(path.replace(/%2f|%5c/gi, '/'))) {
    throw new HttpError(400, 'A ".." in the request would leave the path')
  }
  // Without its slash, a target such as `@other.example` would become part of the host.
  const slash = path.startsWith('/') ? '' : '/'
  return slash + path.replaceAll('\\', '%5C') + encoded.slice(path.length)
}

// Where a rule sends a request.
import { MAX_URL_LENGTH, malformed, type RequestContext, tableOf } from '../../router/context.ts'
import { HttpError } from '../../router/http-error.ts'
import { pathToTry } from '../../router/resolve.ts'
import type { Context } from '../../router/types.ts'
import { canonicalPath, cleanPath } from '../../url/path.ts'

const PARENT_SEGMENT = /(?:^|[/\\])(?:\.|%2e){2}(?:[/\\]|$)/i

export const hasParentSegment = (path: string): boolean => PARENT_SEGMENT.test(path)

/** Keeps a rule that repeats the request's text from building a URL of any size. */
export function withinLimit(c: Context, text: string): string {
  if (text.length > (tableOf(c).options.maxUrlLength ?? MAX_URL_LENGTH)) {
    throw new HttpError(414, 'URL Too Long')
  }
  return text
}

/** A path that a rule built. Templates hold no `..`, so one here came from the request. */
function confined(c: Context, path: string): string {
  const routed = tableOf(c).decodesSlashes ? path.replace(/%2f/gi, '/') : path
  if (hasParentSegment(routed)) {
    throw new HttpError(400, 'A ".." in the request would leave the path')
  }
  return withinLimit(c, path)
}

/** Sets a path that a rule built. */
export function writePath(c: Context, path: string): void {
  c.path = withinLimit(c, path)
  if ((c as RequestContext).isPlain) return
  confined(c, path)
  if (c.route !== undefined) return
  // If the rule made `//admin`, the router will serve `/admin`, and later guards have to see that.
  // What the client itself sent unclean is left for the router to redirect.
  const sent = c.original.path
  if (cleanPath(sent) === sent) c.path = pathToTry(c as RequestContext)
}

/** A path that a rule built, for a Location. */
export const locationPath = (c: Context, path: string): string =>
  canonicalPath(confined(c, path)) ?? malformed()

/** The path as the client has to write it: in a mounted Router, with the prefix. */
export const publicPath = (c: Context, path: string): string =>
  ((c as RequestContext).mount?.base ?? '') + path

/** Splits a template at its first `#`, and at the first `?` before that. */
export function splitTarget(text: string): { path: string; query?: string; fragment?: string } {
  const [, path = '', query, fragment] = /^([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s.exec(text) ?? []
  return { path, query, fragment }
}

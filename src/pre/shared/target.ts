// Where a rule sends a request.
import { tableOf } from '../../router/context.ts'
import { HttpError } from '../../router/http-error.ts'
import { mountOf } from '../../router/mount.ts'
import type { Context } from '../../router/types.ts'
import { canonicalPath } from '../../url/path.ts'

const PARENT_SEGMENT = /(?:^|[/\\])(?:\.|%2e){2}(?:[/\\]|$)/i

export const hasParentSegment = (path: string): boolean => PARENT_SEGMENT.test(path)

/** Keeps a rule that repeats the request's text from building a URL of any size. */
export function withinLimit(c: Context, text: string): string {
  if (text.length > (tableOf(c).options.maxUrlLength ?? 16384))
    throw new HttpError(414, 'URL Too Long')
  return text
}

/** A path that a rule built. Templates hold no `..`, so one here came from the request. */
export function confined(c: Context, path: string): string {
  const routed = tableOf(c).decodesSlashes ? path.replace(/%2f/gi, '/') : path
  if (hasParentSegment(routed))
    throw new HttpError(400, 'A ".." in the request would leave the path')
  return withinLimit(c, path)
}

/** Like `confined`, for a path that goes into a Location instead of the context. */
export function locationPath(c: Context, path: string): string {
  const canonical = canonicalPath(confined(c, path))
  if (!canonical) throw new HttpError(400, 'Malformed URL')
  return canonical
}

/** The path as the client has to write it: in a mounted Router, with the prefix. */
export const publicPath = (c: Context, path: string): string => mountOf(c).base + path

/** Splits a template at its first `#`, and at the first `?` before that. */
export function splitTarget(text: string): { path: string; query?: string; fragment?: string } {
  const [, path = '', query, fragment] = /^([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s.exec(text) ?? []
  return { path, query, fragment }
}

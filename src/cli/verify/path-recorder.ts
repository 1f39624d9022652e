// Records the paths that a site's rules rewrite a request to. A response does not show them, and
// `verify` needs them to tell a real page from a fallback or a function.
import type { RequestContext } from '../../router/context.ts'
import type { Layer } from '../../router/layer.ts'
import type { Table } from '../../router/table.ts'

export interface RecordedPaths {
  /** The path and query that the route lookup got, unless a step responded first. */
  routed?: string
  /** The path at each rule that fired, and at the lookup. It is filled only with `tracesRules`. */
  visited: string[]
}

/**
 * Adds recording steps to an app that has not had a request yet. The returned function gives the
 * paths of the latest request, and forgets them.
 */
export function recordPaths({ steps }: Table, tracesRules: boolean): () => RecordedPaths {
  let paths: RecordedPaths = { visited: [] }
  const recordRules: Layer = (c, next) => {
    ;(c as RequestContext).trace = () => paths.visited.push(c.path)
    return next()
  }
  const recordLookup: Layer = (c, next) => {
    paths.routed ??= c.path + c.search
    if (tracesRules) paths.visited.push(c.path)
    return next()
  }
  // `serveFiles` would otherwise run these steps again, in case they are guards.
  recordRules.neverDeniesAccess = recordLookup.neverDeniesAccess = true
  if (tracesRules) steps.unshift(recordRules)
  if (steps.length > 0) steps.push(recordLookup)

  return () => {
    const latest = paths
    paths = { visited: [] }
    return latest
  }
}

// While rules run, `r.filename` holds a disk path or a URL. These functions translate it.
import { pathBelow } from '../../request/paths.ts'
import type { ApacheRequest } from '../../request/request.ts'
import type { RewriteRun } from './state.ts'

/** Returns the text that the next pattern searches. Apache adds the path info again for each rule. */
export function subjectOf(r: ApacheRequest, { prefix }: RewriteRun): string {
  const whole = r.filename + r.pathInfo
  return prefix !== undefined && whole.startsWith(prefix) ? whole.slice(prefix.length) : whole
}

/**
 * Turns a disk path, which a relative target has become, back into a URL path. Apache forgets to do so
 * for a redirect without `RewriteBase`, and sends the disk path.
 */
export function urlOfFilename(r: ApacheRequest, run: RewriteRun, filename: string): string {
  const { folder, base } = run
  if (folder === undefined) return filename
  if (base !== undefined && filename.startsWith(folder)) return base + filename.slice(folder.length)
  const inRoot = pathBelow(r.documentRoot, filename)
  if (inRoot !== undefined) return inRoot
  const inAlias = r.alias && pathBelow(r.alias.directory.replace(/\/$/, ''), filename)
  if (r.alias && inAlias) return r.alias.prefix.replace(/\/$/, '') + inAlias
  return filename
}

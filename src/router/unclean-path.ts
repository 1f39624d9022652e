// The guard against unclean paths, such as `//admin`. The router may serve one as `/admin`, but a
// step that guards `/admin` must have seen that spelling first. So a path is cleaned before the
// steps that follow, or else the client is sent back to ask for the clean one.
import type { RequestLine } from '../http/request-line.ts'
import { ANY_METHOD } from '../tree/tree.ts'
import { cleanPath } from '../url/path.ts'
import { redirectBehaviorFor } from './router-options.ts'
import type { Mount, Table } from './table.ts'
import type { Context } from './types.ts'

interface Routed extends Context {
  readonly router: Table
  readonly rawRequest: Request
  readonly mount: Mount | undefined
}

/** The context's path, or its clean spelling if only that has a route. */
export function pathToTry({ router: { options, tree }, path }: Routed): string {
  const clean = cleanPath(path)
  if (clean === path || options.redirectCleanPath === false) return path
  return !tree.find(ANY_METHOD, path) && tree.find(ANY_METHOD, clean) ? clean : path
}

/** Where no redirect will bring the clean path back through the steps, they get it at once. */
export function cleanBeforeSteps(c: Routed): void {
  if (c.mount) return
  if (redirectBehaviorFor(c.router.options, c.rawRequest) === 'useHandler') c.path = pathToTry(c)
}

/** If a rule made the path unclean, the later steps get the spelling that will be served. */
export function cleanAfterRewrite(c: Routed): void {
  const isLookedUp = c.route !== undefined
  // What the client itself sent unclean is left for `pathToAskFor`.
  if (!isLookedUp && !cleanSpellingOf(c.original)) c.path = pathToTry(c)
}

/**
 * For a path that has a route only when cleaned: the path that the client has to ask for instead,
 * or undefined if it is safe to serve.
 */
export function pathToAskFor(c: Routed, sent: RequestLine): string | undefined {
  const stepsSawIt = !c.mount && c.path === sent.path
  return stepsSawIt ? undefined : cleanSpellingOf(sent)
}

/** Undefined for a path that is clean. */
function cleanSpellingOf({ path }: RequestLine): string | undefined {
  const clean = cleanPath(path)
  return clean === path ? undefined : clean
}

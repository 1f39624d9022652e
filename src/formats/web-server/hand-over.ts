// Ends a request's last pass by passing it on to the router, where a route or `serveFiles` responds.
// A step can call `next` only once, so the format must first settle the final path, including that
// of any error page. It can, because site-files.ts tells it what exists.
import { correctedSpelling, filePathOf, urlPathOf } from '../../files/file-paths.ts'
import {
  catchAllRequests,
  errorPageRequests,
  exactFileRequests,
} from '../../files/request-marks.ts'
import { copyWithStatus } from '../../http/copy-response.ts'
import { HttpError, throwMalformedUrl } from '../../http/http-error.ts'
import { type Answer, andThen } from '../../http/maybe-promise.ts'
import { redirect } from '../../http/redirect.ts'
import type { LayerContext } from '../../router/layer.ts'
import type { Next } from '../../router/types.ts'
import { writePath } from '../../rules/built-path.ts'
import { decodeToBytes, escapeBytes } from '../../url/bytes.ts'
import { hasRoute, isPhpFile, isServerFile, type ServerScope, toUrlPath } from './site-files.ts'

export interface HandOver {
  /** The path of the file or the route, as a byte string that starts at the site's root. */
  path: string
  /** The file is an error page, and is sent whole with this status. */
  errorStatus?: number | undefined
  /** The file stands in for any missing one, as a single-page app's shell does. */
  isFallback?: boolean | undefined
}

/**
 * Passes the request on with this path and the scope's query. The format has checked the method and
 * the access already. If nothing exists at the path, the response is the app's 404.
 */
export function handOver(scope: ServerScope, next: Next, target: HandOver): Answer {
  const { c, query } = scope
  const { path, errorStatus, isFallback } = target
  const corrected = hasOtherGuards(c) && correctedSpelling(c.path)
  const isRoute = hasRoute(scope, path)
  // An earlier step may guard `/admin/a`, and have missed `//admin/a`. The redirect lets it look again.
  if (corrected && !isRoute) return redirect(c.base + corrected + c.search, 307)
  // The formats deal with these files themselves. This makes sure that no slip gives them away.
  if (!isRoute && (isServerFile(path) || isPhpFile(path))) throw new HttpError(404, 'Not Found')

  setPath(c, path, isRoute)
  const search = query ? `?${escapeBytes(query, /[^!-~]|#/g, 'upper')}` : ''
  if (search !== c.search) c.search = search
  exactFileRequests.add(c.request)
  if (isFallback) catchAllRequests.add(c.request)
  if (errorStatus === undefined) return next()
  errorPageRequests.add(c.request)
  // A response that is not `ok` comes from middleware that guards the page.
  return andThen(next(), (page) => (page.ok ? copyWithStatus(page, errorStatus) : page))
}

function setPath(c: LayerContext, bytes: string, isRoute: boolean): void {
  // If the config has left the path alone, a route gets it as it was sent, and `%2F` stays in a param.
  if (isRoute && bytes === decodeToBytes(c.path)) return
  const urlPath = toUrlPath(bytes) ?? throwMalformedUrl()
  // The app's guards know a file by one spelling.
  const filePath = isRoute ? undefined : filePathOf(urlPath)
  writePath(c, filePath ? urlPathOf(filePath) : urlPath)
}

/** Whether anything but the config's own step may have judged the request by its path. */
const hasOtherGuards = ({ mount, router }: LayerContext): boolean =>
  mount !== undefined || router.steps.filter((step) => !step.neverDeniesAccess).length > 1

// Decides how `serveFiles` responds to a request: with a file, a redirect or an error status.
// Planning sends nothing, so `explain` and `check` can use the same plan.
import type { Layer, LayerContext } from '../router/layer.ts'
import { searchAlternateNames } from './alternate-names.ts'
import { correctedSpelling, escapeBrackets, filePathOf, urlPathOf } from './file-paths.ts'
import type { Search } from './find.ts'
import {
  addressesOf,
  fallbackPaths,
  findFirstFile,
  findPage,
  type HtmlMode,
  type Page,
} from './pages.ts'
import type { Handling } from './platforms.ts'
import { errorPageRequests, exactFileRequests } from './request-marks.ts'
import type { Files } from './types.ts'

export interface Plan {
  status: number
  /** The target, if the response is a redirect. */
  location?: string
  /** The file to send, if there is one. */
  page?: Page
  /** The page replaces a missing file: it is a 404 page or a single-page app's shell. */
  isFallback?: boolean
  /** Other spellings of the path, which the guards must allow before the page is sent. */
  uncheckedPaths?: string[]
}

/** A layer that may be a `serveFiles` handler. */
export interface FileServer extends Layer {
  /** What the handler serves, and how. Other layers do not have this member. */
  serves?: {
    files: Files
    handling: Handling
    planFor(c: LayerContext): Plan | Promise<Plan>
  }
}

/** Plans the response to the routed path, `c.path`. */
export function* planResponse(c: LayerContext, files: Files, handling: Handling): Search<Plan> {
  const path = filePathOf(c.path)
  if (!path) return { status: 400 }
  if (exactFileRequests.has(c.request)) {
    const page = yield* findFirstFile([path])
    return page ? { status: 200, page } : { status: 404 }
  }
  const isRewritten = (c.isPathEmpty ? c.base : c.base + c.path) !== c.sent.path
  const mode = isRewritten ? modeAfterRewrite(handling.html) : handling.html

  // Try the exact names, then alternate names such as another letter case, and then a fallback.
  const exactPage = yield* findPage(path, mode)
  const requestedPage =
    exactPage ?? (yield* searchAlternateNames(findPage(path, mode), path, handling, files, c))
  const page = requestedPage ?? (yield* findFirstFile(fallbackPaths(path, handling.notFound)))
  if (!page) return { status: 404 }
  const isFallback = !requestedPage
  const status = isFallback && page.path !== '/index.html' ? 404 : 200

  // Other methods get no file and no single-page app, but they do get an error page.
  if (c.method !== 'GET' && c.method !== 'HEAD' && !errorPageRequests.has(c.request)) {
    if (!isFallback) return { status: 405 }
    if (status === 200) return { status: 404 }
  }

  const uncheckedPaths = requestedPage && !exactPage ? storedSpellings(requestedPage, path) : []
  const plan = { status, page, isFallback, uncheckedPaths }
  if (isRewritten) return checkRewrittenSpelling(c, path, plan)

  // A file is served at one address only, so that a guard on that address cannot be bypassed.
  const address = urlPathOf(page.movedTo ?? path)
  if (page.movedTo) return redirectTo(c, c.base + address, handling.redirectStatus)
  // The root of a mount needs its trailing slash too, or the page's relative links would break.
  const lacksSlash = c.isPathEmpty && !isFallback && mode !== 'drop-trailing-slash'
  return address !== c.path || lacksSlash ? redirectTo(c, c.base + address) : plan
}

/**
 * Completes the plan for a rewritten path. If the client sent an odd spelling such as `//admin/a`, a
 * guard may have failed to match it before a rule passed it on or cleaned it up. The client is then
 * redirected to the correct spelling of its own path, so that the guards run again.
 */
function checkRewrittenSpelling(
  c: LayerContext,
  path: string,
  plan: Plan & { uncheckedPaths: string[] },
): Plan {
  const sentPath = c.sent.path
  const isOddlySpelled = urlPathOf(path) !== c.path || sentPath.includes('//')
  const corrected = isOddlySpelled && correctedSpelling(sentPath)
  if (corrected) {
    // Browsers send brackets unescaped. If that is the only difference, the guards are asked about
    // the escaped spelling instead of redirecting the client.
    const differsOnlyInBrackets = !c.mount && corrected === escapeBrackets(sentPath)
    if (!differsOnlyInBrackets) return redirectTo(c, corrected)
    if (!plan.isFallback) plan.uncheckedPaths.push(corrected, urlPathOf(path))
  }
  // A double or encoded slash that no redirect removes would reach the file past its guards.
  return /\/\/|%2F/.test(c.path) ? { status: 404 } : plan
}

const redirectTo = (c: LayerContext, path: string, status = 307): Plan => ({
  status,
  location: path + c.sent.search,
})

/**
 * The trailing-slash modes may lead `/a/index.html` to `a.html`, and rely on a redirect to run the
 * guards of the new address. A rewritten path is not redirected, so it is looked up leniently.
 */
const modeAfterRewrite = (mode: HtmlMode): HtmlMode =>
  mode === 'none' || mode === 'index-only' ? mode : 'lenient'

/**
 * For a page that was found under an alternate name, returns the URL paths that its guards are
 * likely to use. If `/ADMIN` found `/Admin.html`, they are `/Admin` and `/admin`.
 */
function storedSpellings({ path: storedPath, coding }: Page, requestedPath: string): string[] {
  if (coding) return [urlPathOf(storedPath)]
  const lowerCase = requestedPath.toLowerCase()
  const storedAddress =
    addressesOf(storedPath).find((address) => address.toLowerCase() === lowerCase) ?? storedPath
  return [...new Set([storedAddress, lowerCase])]
    .filter((spelling) => spelling !== requestedPath)
    .map(urlPathOf)
}

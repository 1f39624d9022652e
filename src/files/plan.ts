// What `serveFiles` is going to answer. `explain` and `check` ask for the same plan.
import type { Link, LinkContext } from '../router/link.ts'
import type { Search } from './find.ts'
import { betterSpelling, filePathOf, urlPathOf } from './names.ts'
import {
  fallbackFor,
  type HtmlHandling,
  type NotFoundHandling,
  type Page,
  pageFor,
} from './pages.ts'
import type { Files } from './types.ts'

export interface Plan {
  status: number
  location?: string
  page?: Page
  /** The page stands in for one that is missing. */
  isFallback?: boolean
}

export interface Handling {
  html: HtmlHandling
  notFound: NotFoundHandling
}

/** A handler that `serveFiles` made. */
export interface FileServer extends Link {
  serves?: {
    files: Files
    planFor(c: LinkContext): Plan | Promise<Plan>
  }
}

/** The requests whose page a rule will send under an error's status. It has to be sent whole. */
export const errorPageRequests: WeakSet<Request> = /* @__PURE__ */ new WeakSet()

export function* planFor(c: LinkContext, { html, notFound }: Handling): Search<Plan> {
  const path = filePathOf(c.path)
  if (!path) return { status: 400 }
  const { sent } = c
  const isRewritten = (c.isPathEmpty ? c.base : c.base + c.path) !== sent.path
  const redirectTo = (to: string): Plan => ({ status: 307, location: to + sent.search })

  // No redirect will take a rewritten path past the guards again, so it gets only the plain readings.
  const own = yield* pageFor(path, isRewritten && html !== 'none' ? 'lenient' : html)
  const page = own ?? (yield* fallbackFor(path, notFound))
  if (!page) return { status: 404 }
  const status = own || notFound === 'single-page-application' ? 200 : 404

  if (c.method !== 'GET' && c.method !== 'HEAD' && !errorPageRequests.has(c.request)) {
    if (own) return { status: 405 }
    if (status === 200) return { status: 404 }
  }
  const plan = { status, page, isFallback: !own }
  if (!isRewritten) {
    const address = urlPathOf(page.movedTo ?? path)
    // Relative links need the slash of a mount's root too.
    const lacksSlash = c.isPathEmpty && own && html !== 'drop-trailing-slash'
    return address !== c.path || lacksSlash ? redirectTo(c.base + address) : plan
  }

  // A guard may have missed what the client spelled oddly, and a rule then handed on or tidied.
  const isOdd = urlPathOf(path) !== c.path
  const better = (isOdd || sent.path.includes('//')) && betterSpelling(sent.path)
  if (better) return redirectTo(better)
  return /\/\/|%2F/.test(c.path) ? { status: 404 } : plan
}

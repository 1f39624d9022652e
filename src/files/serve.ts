import { aBoolean, aFunction, demand, either } from '../config/expectations.ts'
import { checkOptions, type Expectation, oneOf } from '../config/options.ts'
import { type Answer, after } from '../http/answer.ts'
import { HttpError } from '../http/http-error.ts'
import { redirect } from '../http/redirect.ts'
import { type LinkContext, named } from '../router/link.ts'
import type { Context, Handler } from '../router/types.ts'
import { acceptedEncodings } from '../runtime/cloudflare.ts'
import { runSearch, someFiles } from './find.ts'
import { missedMiddleware, runBehind } from './guards.ts'
import type { HtmlHandling, NotFoundHandling, Page } from './pages.ts'
import { errorPageRequests, type FileServer, type Plan, planFor } from './plan.ts'
import { type Variant, variantOf } from './precompressed.ts'
import { sendFile } from './send.ts'
import { type Files, REVALIDATE } from './types.ts'

export interface ServeFilesOptions<Env = unknown> {
  /** Cloudflare's `html_handling`, or `'lenient'`. Default: `'auto-trailing-slash'`. */
  html?: HtmlHandling
  /** Cloudflare's `not_found_handling`. Default: `'404-page'`. */
  notFound?: NotFoundHandling
  /** The header's value, or a function of the file's path. Default: always revalidate. */
  cacheControl?:
    | string
    | ((path: string, c: Context<Env>) => string | undefined | Promise<string | undefined>)
  /** Look for `.br` and `.gz` beside each file. Default: true. */
  precompressed?: boolean
}

const aHeaderValue: Expectation = [
  (value) => typeof value === 'string' && /^[ -~]+$/.test(value),
  'one line of ASCII text',
]

/**
 * A handler that sends the file at the routed path.
 * @example app.notFound(serveFiles(staticFiles({ directory: 'public', binding: 'ASSETS' })))
 */
export function serveFiles<Env = unknown>(
  files: Files<Env>,
  options: ServeFilesOptions<Env> = {},
): Handler<Env> {
  demand('serveFiles files', files, someFiles)
  checkOptions('serveFiles', options, {
    html: oneOf(
      'auto-trailing-slash',
      'force-trailing-slash',
      'drop-trailing-slash',
      'none',
      'lenient',
    ),
    notFound: oneOf('404-page', 'single-page-application', 'none'),
    cacheControl: either(aHeaderValue, aFunction),
    precompressed: aBoolean,
  })
  const {
    html = 'auto-trailing-slash',
    notFound = '404-page',
    cacheControl,
    precompressed,
  } = options
  const handling = { html, notFound }
  const plan = (c: LinkContext): Plan | Promise<Plan> => runSearch(planFor(c, handling), files, c)

  function sendPage(c: LinkContext, page: Page, { status, isFallback }: Plan): Answer {
    const { request } = c
    const isErrorPage = status !== 200 || errorPageRequests.has(request)
    const variant: Variant | Promise<Variant> =
      precompressed === false
        ? { file: page.file, coding: undefined, varies: false }
        : runSearch(variantOf(page, acceptedEncodings(request)), files, c)
    return after(variant, (chosen) => {
      // What stands in for a missing file must not be kept under that file's address.
      const wanted = isFallback || isErrorPage ? undefined : cacheControl
      const value = typeof wanted === 'function' ? wanted(page.path, c as Context<Env>) : wanted
      return after(value, (given) =>
        sendFile(c, {
          page,
          variant: chosen,
          status,
          isErrorPage,
          cacheControl: given ?? REVALIDATE,
        }),
      )
    })
  }

  const server: FileServer = (c) =>
    after(plan(c), (planned) => {
      const { page } = planned
      if (!page) return answerWithoutFile(planned)
      const missed = planned.isFallback ? [] : missedMiddleware(c, files, page.path)
      return runBehind(c, missed, () => sendPage(c, page, planned))
    })
  server.serves = { files, planFor: plan }
  server.onInstall = (place) => {
    if (place !== 'route') {
      throw new TypeError(
        'serveFiles() is a handler, so that guards come first: write app.notFound(serveFiles(…))',
      )
    }
  }
  return named('serveFiles', server) as Handler<Env>
}

function answerWithoutFile({ status, location }: Plan): Response {
  if (location) return redirect(location, 307)
  if (status === 400) throw new HttpError(400, 'No file can have this path')
  if (status === 404) return new Response('Not Found', { status })
  return new Response('Method Not Allowed', { status, headers: { allow: 'GET, HEAD' } })
}

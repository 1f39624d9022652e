// What `file_server` does in the error routes. The request may have been through the router
// already, and cannot go there again, so this calls the app's `serveFiles` handler directly.

import { findFileServer } from '../../../files/app-files.ts'
import { filePathOf } from '../../../files/file-paths.ts'
import { addressesOf } from '../../../files/pages.ts'
import { errorPageRequests } from '../../../files/request-marks.ts'
import { copyWithStatus } from '../../../http/copy-response.ts'
import { HttpError } from '../../../http/http-error.ts'
import { type Answer, andThen } from '../../../http/maybe-promise.ts'
import type { Scope } from '../../../rules/scope.ts'
import type { Failure } from './error.ts'

// The statuses with which a config keeps a file from a client.
const REFUSING_STATUSES = [401, 403, 404]

/** Sends the file at the current path with this status, or throws if there is no such file. */
export function sendErrorPage({ c }: Scope, failure: Failure, status: number): Answer {
  const server = findFileServer(c)
  if (!server?.serves) throwNoPage()
  errorPageRequests.add(c.request)
  return andThen(server.serves.planFor(c), ({ page, isFallback, uncheckedPaths }) => {
    // For unchecked paths `serveFiles` would run the steps again, and they would fail again.
    if (!page || isFallback || uncheckedPaths?.length) throwNoPage()
    if (wasRefused(page.path, failure)) throwNoPage()
    if (c.trace) {
      c.trace(`sends ${page.path} with status ${status}`)
      return new Response(null, { status })
    }
    // A response that is not `ok` comes from middleware that guards the page.
    return andThen(server(c, throwNoPage), (response) =>
      response.ok ? copyWithStatus(response, status) : response,
    )
  })
}

/**
 * Whether this is the file that the request was refused. If the error routes have no rewrite for a
 * 401, Caddy sends the protected file itself as the error page.
 */
function wasRefused(filePath: string, { status, paths }: Failure): boolean {
  if (!REFUSING_STATUSES.includes(status)) return false
  const stemOf = (path = ''): string => path.toLowerCase().replace(/\/+$/, '')
  const requested = paths.map((path) => stemOf(filePathOf(path)))
  return addressesOf(filePath).some((address) => requested.includes(stemOf(address)))
}

function throwNoPage(): never {
  throw new HttpError(404, 'Not Found')
}

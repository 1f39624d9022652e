// This folder turns the outcome of a pass into the response, and this file applies nginx's filters to
// it: the charset, `expires`, `add_header` and `sub_filter`, all from the block in which the request
// ended. Before that, error-page.ts may replace a status, and status.ts makes a response for it.
import { DEFAULT_CACHE_CONTROL } from '../../../files/types.ts'
import { editHeaders } from '../../../http/copy-response.ts'
import { HttpError } from '../../../http/http-error.ts'
import { throwsRefusals } from '../../../http/refusal.ts'
import { titleOf } from '../../../http/status-titles.ts'
import { writeVary } from '../../../rules/passes/scope.ts'
import { closeConnection } from '../../rule-parts/close-connection.ts'
import type { NginxScope } from '../scope.ts'
import { addCharset } from './content-type.ts'
import { writeExpires } from './expires.ts'
import { addHeaders } from './headers.ts'
import { toLocation } from './redirect.ts'
import { type OwnResponse, ownResponses, statusResponse } from './status.ts'
import { applySubFilters } from './sub-filter.ts'

/** The statuses that get `expires`, and the headers that lack `always`. */
const SUCCESSES = [200, 201, 204, 206, 301, 302, 303, 304, 307, 308]

export function finishResponse(scope: NginxScope, response: Response): Response {
  const { headers, expires, charset, subFilters } = scope.block.settings
  const own = ownResponses.get(response)
  const edit = (target: Headers): void => writeHeaders(scope, response.status, target, own)
  let edited = response
  if (headers || expires || charset || scope.pendingHeaders || scope.varyNames) {
    if (own) edit(response.headers)
    else edited = editHeaders(response, edit)
  }
  return subFilters ? applySubFilters(scope, edited) : edited
}

/** Makes and finishes the response for a bare status. */
export function finishStatus(scope: NginxScope, status: number): Response {
  if (status === 444) return closeConnection('Closed by return 444')
  // nginx keeps 494 to 497 for its own use, and sends them as 400.
  const response = finishResponse(
    scope,
    statusResponse(status >= 494 && status <= 497 ? 400 : status),
  )
  if (status < 400 || status >= 500 || !throwsRefusals(scope.c)) return response
  response.headers.delete('content-type')
  throw new HttpError(response.status, titleOf(response.status), { headers: response.headers })
}

function writeHeaders(
  scope: NginxScope,
  status: number,
  headers: Headers,
  own?: OwnResponse,
): void {
  const isSuccess = SUCCESSES.includes(status)
  // A 304 has to repeat the file's caching headers, which a map may choose by the file's type.
  const lendsType = status === 304 && own?.type
  if (lendsType) headers.set('content-type', lendsType)
  if (own?.hasDefaultCaching) headers.delete('cache-control')
  for (const [name, value] of Object.entries(scope.pendingHeaders ?? {})) {
    headers.set(name, name === 'location' ? toLocation(scope, value) : value)
  }

  scope.sent = { status, headers }
  if (status !== 301 && status !== 302) addCharset(scope.block.settings, headers)
  if (isSuccess) writeExpires(scope, headers)
  addHeaders(scope, headers, isSuccess)
  writeVary(scope, headers)

  if (lendsType) headers.delete('content-type')
  if (own?.hasDefaultCaching && !headers.has('cache-control')) {
    headers.set('cache-control', DEFAULT_CACHE_CONTROL)
  }
}

// Has `serveFiles` send the file that the config has chosen, and gives it the headers that nginx would.
import { findFile } from '../../../files/find.ts'
import { DEFAULT_CACHE_CONTROL } from '../../../files/types.ts'
import { copyResponse } from '../../../http/copy-response.ts'
import { type Task, wait } from '../../../http/task.ts'
import type { Next } from '../../../router/types.ts'
import { bytesToText } from '../../../url/bytes.ts'
import { handOver } from '../../web-server/hand-over.ts'
import { typeForUri } from '../response/content-type.ts'
import { ownResponses } from '../response/status.ts'
import { filtersType } from '../response/sub-filter.ts'
import type { NginxScope } from '../scope.ts'

export function* sendFile(scope: NginxScope, next: Next, path: string): Task<Response> {
  const { isFallback, block } = scope
  const type = typeForUri(scope)
  // `sub_filter` needs the whole file, whatever range or version the client asks for.
  const isFiltered = filtersType(block.settings, type)
  const errorStatus = scope.errorStatus || (isFiltered ? 200 : undefined)
  const sent = yield* wait(handOver(scope, next, { path, errorStatus, isFallback }))
  // Any other status comes from the app's middleware.
  if (!sent.ok && sent.status !== 304 && sent.status !== errorStatus) return sent

  const isCompressed = isFiltered && sent.headers.has('content-encoding')
  const response = isCompressed ? yield* uncompressed(scope, path, sent) : copyResponse(sent)
  const { headers } = response
  if (response.status !== 304 && type) headers.set('content-type', type)
  if (!block.settings.sendsEtag) headers.delete('etag')
  const hasDefaultCaching = headers.get('cache-control') === DEFAULT_CACHE_CONTROL
  ownResponses.set(response, { type, hasDefaultCaching })
  return response
}

/** Replaces the body of a precompressed copy with that of the file itself. */
function* uncompressed({ files, c }: NginxScope, path: string, sent: Response): Task<Response> {
  const file = files && (yield* wait(findFile(files, bytesToText(path), c)))
  if (!file) return copyResponse(sent)
  sent.body?.cancel().catch(() => {})
  const headers = new Headers(sent.headers)
  headers.delete('content-encoding')
  return new Response(yield* wait(file.read()), { status: sent.status, headers })
}

// Applies the config to a finished response. In Apache, this is the work of the output filters.
import { DEFAULT_CACHE_CONTROL } from '../../../files/types.ts'
import { editHeaders } from '../../../http/copy-response.ts'
import { writeVary } from '../../../rules/passes/scope.ts'
import { verbatimResponse } from '../../../runtime/cloudflare.ts'
import { settingOf } from '../config/section.ts'
import { setExpiry } from '../modules/expires.ts'
import { editResponseHeaders } from '../modules/headers.ts'
import { describeFile } from '../modules/mime.ts'
import type { ApacheRequest, Maker } from './request.ts'

export function finishResponse(r: ApacheRequest, response: Response, maker: Maker): Response {
  const { status } = response
  const hasEdits = settingOf(r, 'responseHeaders') || settingOf(r, 'isExpiresActive')
  if (maker !== 'file' && !hasEdits && !r.varyNames?.size && !r.cookies?.size && !r.failure)
    return response

  // Middleware may have refused the request in place of `serveFiles`.
  const isFile = maker === 'file' && (status < 300 || status === 304 || r.failure !== undefined)
  const wasEncoded = response.headers.has('content-encoding')
  const edited = editHeaders(response, (headers) => {
    r.response = { status, headers }
    // Apache gives a file no `Cache-Control`, so the default of `serveFiles` must not be added to.
    const hasDefault = isFile && headers.get('cache-control') === DEFAULT_CACHE_CONTROL
    if (hasDefault) headers.delete('cache-control')
    if (isFile) describeFile(r, headers)
    if (maker !== 'built-in') {
      for (const [name, value] of Object.entries(r.failure?.status.headers ?? {})) {
        headers.set(name, value)
      }
    }
    for (const cookie of r.cookies?.values() ?? []) headers.append('set-cookie', cookie)
    setExpiry(r, headers, maker)
    editResponseHeaders(r, headers, maker)
    if (hasDefault && !headers.has('cache-control') && !headers.has('expires')) {
      headers.set('cache-control', DEFAULT_CACHE_CONTROL)
    }
    writeVary(r, headers)
  })
  // The config says that the file is compressed already, and workerd would compress it again.
  const isNowEncoded = isFile && !wasEncoded && edited.headers.has('content-encoding')
  return isNowEncoded && edited.body ? verbatimResponse(edited.body, edited) : edited
}

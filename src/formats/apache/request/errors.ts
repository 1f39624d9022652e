// Turns a Status into a response: a redirect, an `ErrorDocument`, or the built-in page.
import { refusalResponse } from '../../../http/refusal.ts'
import { titleOf } from '../../../http/status-titles.ts'
import { type PassResult, START_OVER } from '../../../rules/passes/index.ts'
import { traceFired } from '../../../rules/passes/trace.ts'
import { errorDocumentFor } from '../modules/error-document.ts'
import { escapeInvisible } from './paths.ts'
import { type ApacheRequest, copyRequest, type Status } from './request.ts'
import { finishResponse } from './response.ts'
import { startOver } from './restart.ts'

export function respondWithStatus(r: ApacheRequest, status: Status): PassResult {
  const first = r.failure?.first
  if (status.isFromRewrite) r.failure = undefined
  // If the error document fails too, the client gets the first error without a document.
  if (r.failure) return builtInResponse(r.failure.first.request, r.failure.first.status)
  const document = errorDocumentFor(r, status.status)
  if (!document) return builtInResponse(r, status)

  traceFired(r, document.rule)
  const content = document.read(r)
  if (document.kind === 'url') return builtInResponse(r, { status: 302, location: content })
  if (document.kind === 'text') {
    const headers = { ...status.headers, 'content-type': 'text/html; charset=utf-8' }
    return finishResponse(r, new Response(content, { status: status.status, headers }), 'built-in')
  }
  r.failure = { status, first: first ?? { status, request: copyRequest(r) } }
  r.method = 'GET'
  const result = startOver(r, content)
  return result === START_OVER ? result : respondWithStatus(r, result)
}

export function builtInResponse(r: ApacheRequest, { status, location, headers }: Status): Response {
  const response =
    status >= 400
      ? refusalResponse(r.c, status, titleOf(status), headers)
      : new Response(null, {
          status,
          headers: location ? { location: escapeInvisible(location) } : {},
        })
  return finishResponse(r, response, 'built-in')
}

// Runs a server's routes, and then its error routes if the request fails. See error.ts.

import { isLeftToFiles } from '../../../files/app-files.ts'
import { fileServerRequests } from '../../../files/request-marks.ts'
import { HttpError } from '../../../http/http-error.ts'
import { type Answer, andThen } from '../../../http/maybe-promise.ts'
import type { Layer, LayerContext } from '../../../router/layer.ts'
import type { Next } from '../../../router/types.ts'
import type { Rule } from '../../../rules/rule.ts'
import { Runner } from '../../../rules/runner.ts'
import { NO_CAPTURES, type Scope } from '../../../rules/scope.ts'
import { ensureHeaderState, findHeaderState } from '../handlers/headers/state.ts'
import { ConfiguredError, type ErrorScope } from './error.ts'
import { statusText } from './status-text.ts'

/** The parts of the request that the error routes get back, whatever the routes have rewritten. */
type Start = Pick<LayerContext, 'method' | 'scheme' | 'host' | 'path' | 'search'>

// nginx's status for a client that has disconnected. Nobody is left to read an error page.
const CLIENT_CLOSED = 499

/** Creates the layer for one server. */
export function createServerLayer(rules: Rule[], errorRules: Rule[]): Layer {
  const runner = new Runner([rules])
  if (errorRules.length === 0) {
    return (c, next) => {
      const scope = createScope(c)
      return attempt(
        () => runner.runAfter(-1, scope, next),
        (error) => respondWithoutPage(error, scope),
      )
    }
  }

  const errorRunner = new Runner([errorRules])
  return (c, next) => {
    const scope = createScope(c)
    const { method, scheme, host, path, search } = c
    const start = { method, scheme, host, path, search }
    // The status is noted before the rules' finishers run, since `file_server` may replace it.
    let fileStatus: number | undefined
    const passOn: Next = () =>
      andThen(next(), (response) => {
        if (isFileError(response, c)) fileStatus = response.status
        return response
      })

    function replaceFileError(response: Response): Answer {
      if (!fileStatus) return response
      const error = new HttpError(fileStatus)
      if (fileStatus === 405) error.headers.set('allow', 'GET, HEAD')
      return andThen(runErrorRoutes(errorRunner, error, scope, start), (page) => {
        if (!page) return response
        response.body?.cancel().catch(() => {})
        return page
      })
    }

    return attempt(
      () => andThen(runner.runAfter(-1, scope, passOn), replaceFileError),
      (error) => {
        if (error.status === CLIENT_CLOSED) throw error
        const page = runErrorRoutes(errorRunner, error, scope, start)
        return andThen(page, (found) => found ?? respondWithoutPage(error, scope))
      },
    )
  }
}

const createScope = (c: LayerContext): Scope => ({
  c,
  path: c.path,
  captures: NO_CAPTURES,
  finishers: undefined,
})

/** A 404 from one of the app's own routes is a response, as one from an upstream is in Caddy. */
const isFileError = ({ status }: Response, c: LayerContext): boolean =>
  (status === 404 || status === 405) && fileServerRequests.has(c.request) && isLeftToFiles(c)

/** Returns the response of the error routes, or undefined if they have none or fail themselves. */
function runErrorRoutes(
  runner: Runner,
  error: HttpError,
  failed: Scope,
  start: Start,
): Response | undefined | Promise<Response | undefined> {
  const { c, captures, groups, requestHeaders } = failed
  const { status } = error
  const failure = {
    status,
    message: error instanceof ConfiguredError ? error.message : statusText(status),
    id: crypto.randomUUID().slice(0, 8),
    paths: [start.path, c.path],
  }
  Object.assign(c, start)
  const scope: ErrorScope = { ...createScope(c), captures, groups, requestHeaders, failure }

  // As in Caddy, the headers that were already set stay, and the deferred changes are dropped.
  const state = ensureHeaderState(scope)
  state.immediate = headersOfError(error, failed)
  state.requestChanges = findHeaderState(failed)?.requestChanges ?? []

  // The error routes never pass the request on, or a refused request would reach the app's routes.
  const giveUp: Next = () => {
    throw error
  }
  return attempt<Response | undefined>(
    () => runner.runAfter(-1, scope, giveUp),
    () => {
      if (!(error instanceof ConfiguredError)) return undefined
      // Headers that the error routes have set are sent, even though no route has responded.
      return new Response(null, { status, headers: state.immediate })
    },
  )
}

/** Sends Caddy's empty response for an error of the config. Any other error goes to `onError`. */
function respondWithoutPage(error: HttpError, scope: Scope): Response {
  if (!(error instanceof ConfiguredError)) throw error
  return new Response(null, { status: error.status, headers: headersOfError(error, scope) })
}

function headersOfError(error: HttpError, scope: Scope): Headers {
  const headers = new Headers(findHeaderState(scope)?.immediate)
  for (const [name, value] of error.headers) headers.set(name, value)
  return headers
}

/** Calls `recover` if `run` throws or rejects with an HttpError. It adds no Promise of its own. */
function attempt<Result>(
  run: () => Result | Promise<Result>,
  recover: (error: HttpError) => Result | Promise<Result>,
): Result | Promise<Result> {
  function onThrow(error: unknown): Result | Promise<Result> {
    if (error instanceof HttpError) return recover(error)
    throw error
  }
  try {
    const result = run()
    return result instanceof Promise ? result.catch(onThrow) : result
  } catch (error) {
    return onThrow(error)
  }
}

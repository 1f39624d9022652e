// Takes a request through nginx's phases. One pass goes:
//
//   1. the server's script       rewrite/
//   2. the search for a location locations/
//   3. the location's script     rewrite/
//   4. limits and access         access/
//   5. try_files                 content/try-files.ts
//   6. the content               proxy/ or content/
//   7. error pages and headers   response/
//
// A rewrite, an index file, the last argument of `try_files` and an error page each start another pass.
import { HttpError } from '../../http/http-error.ts'
import type { Task } from '../../http/task.ts'
import type { Next } from '../../router/types.ts'
import { type PassResult, runPasses, START_OVER } from '../../rules/passes/index.ts'
import { traceEvent } from '../../rules/passes/trace.ts'
import { labelOf } from '../../rules/rule.ts'
import { bytesToText } from '../../url/bytes.ts'
import { checkAccess } from './access/index.ts'
import { checkBodySize, checkRequestRate } from './access/limits.ts'
import { isSpellingOf, otherSpellings } from './access/spellings.ts'
import type { Block } from './config/block.ts'
import { originOf } from './config/loader.ts'
import { serveContent } from './content/files.ts'
import { runTryFiles } from './content/try-files.ts'
import { describeChoice, findLocation } from './locations/find.ts'
import { runProxy } from './proxy/pass.ts'
import { applyErrorPage } from './response/error-page.ts'
import { finishResponse, finishStatus } from './response/index.ts'
import { escapePath, redirectTo } from './response/redirect.ts'
import { runScript, STOP } from './rewrite/script.ts'
import { MAX_RESTARTS, type NginxScope, type Outcome, traceDirective } from './scope.ts'
import { REQUEST_TEXT } from './variables/template.ts'

/** `serverChoice` is told to `explain` at the start of the first pass. */
export function respond(
  first: NginxScope,
  next: Next,
  serverChoice: (() => string) | undefined,
): Task<Response> {
  return runPasses(first, {
    maxRestarts: MAX_RESTARTS,
    *run(scope): Task<PassResult> {
      if (serverChoice && scope.restarts === 0) traceEvent(scope, serverChoice)
      let outcome: Outcome
      try {
        const ending = yield* admit(scope)
        scope.isRefused ||= typeof ending === 'number'
        outcome = ending ?? (yield* produceContent(scope, next))
      } catch (error) {
        if (!(error instanceof HttpError)) throw error
        traceEvent(scope, () => `It ends in ${error.status}: ${error.message}`)
        scope.pendingHeaders = { ...scope.pendingHeaders, ...Object.fromEntries(error.headers) }
        outcome = error.status
      }
      // The error page of a closed block could lead to the very content that had to be guarded.
      if (typeof outcome === 'number' && !scope.block.settings.closedBy) {
        outcome = applyErrorPage(scope, outcome)
      }
      if (typeof outcome === 'number') return finishStatus(scope, outcome)
      return outcome === START_OVER ? outcome : finishResponse(scope, outcome)
    },

    *respondToLoop(scope): Task<Response> {
      traceEvent(scope, () => `The request has started over ${MAX_RESTARTS} times, so it gets 500`)
      return finishStatus(scope, 500)
    },
  })
}

/** Runs phases 1 to 4. It returns undefined if the request may have the content of `scope.block`. */
function* admit(scope: NginxScope): Task<Outcome | undefined> {
  const { startsAt, server } = scope
  if (startsAt === 'server') {
    scope.block = server
    if (server.settings.rejectsTls && scope.c.scheme === 'https') return 444
    const result = refuseIfClosed(scope) ?? (yield* runScript(server, scope))
    if (result !== undefined && result !== STOP) return result
  }
  scope.needsNewSearch = false
  if (typeof startsAt === 'object') {
    traceDirective(scope, startsAt.directive)
    enter(scope, startsAt)
  } else {
    const refusal = yield* search(scope)
    if (refusal) return refusal
  }

  const { block } = scope
  const result =
    refuseIfClosed(scope) ?? (block === server ? undefined : yield* runScript(block, scope))
  if (result !== undefined && result !== STOP) return result
  if (scope.needsNewSearch) {
    scope.startsAt = 'search'
    return START_OVER
  }
  if (scope.outerMethod) return undefined
  return (yield* checkRequestRate(scope)) ?? (yield* checkAccess(scope, runSubrequest))
}

/** Runs the subrequest of `auth_request`. The app can be asked only once, so it is no valid target. */
function* runSubrequest(scope: NginxScope): Task<number> {
  try {
    for (let restarts = 0; restarts <= MAX_RESTARTS; restarts++) {
      const ending = yield* admit(scope)
      const proxyPass = proxyOf(scope.block)
      const outcome = ending ?? (proxyPass ? yield* runProxy(scope, proxyPass) : 500)
      if (typeof outcome === 'number') return outcome
      if (outcome === START_OVER) continue
      outcome.body?.cancel().catch(() => {})
      return outcome.status
    }
  } catch (error) {
    if (!(error instanceof HttpError)) throw error
  }
  return 500
}

/** An `if` or a `limit_except` keeps the proxy of its location, but not its `try_files`. */
const proxyOf = ({ proxyPass, kind, parent }: Block): Block['proxyPass'] =>
  proxyPass ?? (kind === 'location' ? undefined : parent?.proxyPass)

/** Enters the location for the current path. It returns a status if the request ends there. */
function* search(scope: NginxScope): Task<number | undefined> {
  const found = findLocation(scope, scope.server)
  const location = found?.location ?? scope.server
  if (found) traceDirective(scope, location.directive)
  traceEvent(scope, () =>
    found
      ? describeChoice(found, nameOf)
      : "No location matches, so the server's own settings apply",
  )
  if (location.settings.isInternal && !scope.isInternal) {
    scope.block = location
    traceEvent(scope, () => 'The location is internal, so a client cannot ask for it')
    return 404
  }
  enter(scope, location)
  const refusal = yield* checkBodySize(scope)
  if (refusal || found?.by !== 'slash') return refusal
  const url = `${escapePath(scope.uri)}/${scope.query ? `?${scope.query}` : ''}`
  return redirectTo(scope, 301, url, [`/${REQUEST_TEXT}`])
}

function enter(scope: NginxScope, location: Block): void {
  const { limitExcept } = location
  const isLimited = limitExcept && !limitExcept.methods.includes(scope.c.method)
  scope.block = isLimited ? limitExcept.block : location
  if (isLimited) traceDirective(scope, scope.block.directive)
}

function refuseIfClosed(scope: NginxScope): 403 | undefined {
  const { closedBy } = scope.block.settings
  if (!closedBy) return undefined
  traceEvent(
    scope,
    () => `${nameOf({ directive: closedBy })} could not be loaded, and may control access`,
  )
  return 403
}

/** Runs phases 5 and 6. */
function* produceContent(scope: NginxScope, next: Next): Task<Outcome> {
  const { block } = scope
  const proxyPass = proxyOf(block)
  const refusal = proxyPass ? undefined : yield* checkOtherSpellings(scope)
  if (refusal) {
    scope.isRefused = true
    return refusal
  }
  const outcome = block.tryFiles && (yield* runTryFiles(scope, block.tryFiles))
  if (outcome !== undefined) return outcome
  return yield* proxyPass ? runProxy(scope, proxyPass) : serveContent(scope, next)
}

/** Returns the status with which the config refuses or redirects another spelling of the path, if it does. */
function* checkOtherSpellings(scope: NginxScope): Task<number | undefined> {
  for (const uri of otherSpellings(scope)) {
    traceEvent(
      scope,
      () => `The app also reads this path as ${bytesToText(uri)}, so that is checked too`,
    )
    const trial: NginxScope = {
      ...scope,
      uri,
      startsAt: 'server',
      variables: undefined,
      shapes: undefined,
    }
    let outcome = yield* admit(trial)
    while (outcome === START_OVER && trial.restarts++ < MAX_RESTARTS) outcome = yield* admit(trial)
    const status = typeof outcome === 'object' ? outcome.status : outcome
    scope.varyNames = trial.varyNames
    if (typeof status !== 'number' || status < 300) continue
    // A redirect to a login page is a guard, but one that only corrects the spelling would loop.
    if (status < 400 && isSpellingOf(trial.pendingHeaders?.location ?? uri, uri)) continue
    scope.pendingHeaders = trial.pendingHeaders
    return status
  }
  return undefined
}

export function nameOf({ directive }: Pick<Block, 'directive'>): string {
  return labelOf({ origin: originOf(directive) }).replace(/: (.*)/s, ' ($1)')
}

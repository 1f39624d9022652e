// One pass of a request through Apache's phases, in Apache's order. Each phase either returns a
// Status, which ends the pass with a redirect or an error, or returns nothing to let it go on.
import type { Task } from '../../../http/task.ts'
import type { PassResult } from '../../../rules/passes/index.ts'
import { checkAccess } from '../modules/access/index.ts'
import { applyAliases } from '../modules/alias.ts'
import { listFolder } from '../modules/autoindex.ts'
import { handleFolderOrFallback } from '../modules/dir.ts'
import { applySetEnv, applySetEnvIf } from '../modules/env.ts'
import { editRequestHeaders } from '../modules/headers.ts'
import { negotiate } from '../modules/negotiation.ts'
import { applyProxyPasses } from '../modules/proxy.ts'
import { applyRedirects } from '../modules/redirect.ts'
import { rewriteInFolder, rewriteInServer } from '../modules/rewrite/run.ts'
import { readClientPath } from './app-routes.ts'
import { respondWithStatus } from './errors.ts'
import { runHandler } from './handler.ts'
import { type ApacheRequest, copyRequest, type Status, serverSections } from './request.ts'
import { checkOtherSpellings } from './spellings.ts'
import { findLocationSections, findSections, locateFile } from './walk.ts'

export function* runPass(r: ApacheRequest): Task<PassResult> {
  r.sections = serverSections(r)
  const status =
    (r.restarts === 0 ? readClientPath(r) : undefined) ??
    (yield* runPhases(r)) ??
    (yield* checkOtherSpellings(r, runPhases))
  const result = status ?? (yield* listFolder(r, lookUpFile)) ?? (yield* runHandler(r))
  const isStatus = typeof result === 'object' && !('ok' in result)
  return isStatus ? respondWithStatus(r, result) : result
}

/** Runs every phase before the handler. A subrequest, such as for an index file, runs only these. */
function* runPhases(r: ApacheRequest): Task<Status | undefined> {
  r.sections = serverSections(r)
  if (r.depth === 0) {
    yield* applySetEnvIf(r, 'server')
    editRequestHeaders(r, 'early')
  }
  return (yield* translateUrl(r)) ?? (yield* admit(r)) ?? (yield* runFixups(r))
}

/** Runs the phases for a subrequest whose `filename` is known already. */
function* lookUpFile(r: ApacheRequest): Task<Status | undefined> {
  yield* locateFile(r)
  return (yield* admit(r)) ?? (yield* runFixups(r))
}

/** Decides by the server's own rules which file or upstream the URL stands for. */
function* translateUrl(r: ApacheRequest): Task<Status | undefined> {
  // Only a server config has rules for this phase.
  if (r.site.hasServerConfig) {
    yield* findLocationSections(r)
    let status = yield* rewriteInServer(r)
    if (!status && !r.filename && !r.proxy) status = yield* applyProxyPasses(r)
    if (!status && !r.filename && !r.proxy) {
      status = (yield* applyRedirects(r, 'server')) ?? (yield* applyAliases(r))
    }
    if (status) return status
  }
  r.filename ||= r.proxy ? `proxy:${r.proxy.url}` : r.documentRoot + r.uri
  if (!r.proxy) yield* locateFile(r)
  return undefined
}

/** Finds the sections for the file, and checks the access. MultiViews may then pick another file. */
function* admit(r: ApacheRequest): Task<Status | undefined> {
  yield* findSections(r)
  if (r.depth === 0) yield* applySetEnvIf(r, 'folders')
  const refusal = yield* checkAccess(r)
  if (refusal || r.entry !== 'missing' || r.proxy) return refusal
  const status = yield* negotiate(r)
  if (status || r.standsIn !== 'variant') return status
  yield* findSections(r)
  // Apache does not offer a variant that its own rules would refuse or redirect.
  const lookup = Object.assign(copyRequest(r), { depth: r.depth + 1 })
  const obstacle = (yield* checkAccess(lookup)) ?? (yield* runFixups(lookup))
  return obstacle && { status: 404 }
}

/** Runs the rules of the folders. A rewrite takes effect only after all of them have had their turn. */
function* runFixups(r: ApacheRequest): Task<Status | undefined> {
  const status = (yield* rewriteInFolder(r)) ?? (yield* applyRedirects(r, 'folders'))
  if (status) return status
  applySetEnv(r)
  if (r.depth === 0) editRequestHeaders(r, 'late')
  return yield* handleFolderOrFallback(r, runPhases)
}

// Runs the RewriteRules of a server or of a folder, and turns what they leave in `r.filename` into a
// redirect, a proxy request or a new path.
import type { Task } from '../../../../http/task.ts'
import { runBlock } from '../../../../rules/passes/block.ts'
import { traceEvent } from '../../../../rules/passes/trace.ts'
import { escapePath, normalizePath, originOfUrl } from '../../request/paths.ts'
import { type ApacheRequest, type Status, serverSections } from '../../request/request.ts'
import { escapeForProxy } from '../proxy-target.ts'
import { subjectOf, urlOfFilename } from './filenames.ts'
import { mergeRules } from './inherit.ts'
import { type RewriteRun, RewriteStop, startRun } from './state.ts'

export function* rewriteInServer(r: ApacheRequest): Task<Status | undefined> {
  const rules = mergeRules(serverSections(r), 'server')
  if (!rules || r.hasRewritingEnded) return undefined
  const run = startRun(rules)
  r.filename = r.uri
  const status = yield* runRules(r, run)
  const path = normalizePath(r.filename)
  r.filename = ''
  if (status || !run.isChanged || r.proxy) return status
  if (path === undefined) return { status: 400 }
  // With PT the result is a URL again, which Alias and ProxyPass get to see.
  if (run.passesThrough) r.uri = path
  else r.filename = run.isDiskPath ? path : r.documentRoot + path
  return undefined
}

export function* rewriteInFolder(r: ApacheRequest): Task<Status | undefined> {
  const rules = mergeRules(r.sections, 'folders')
  if (!rules || r.hasRewritingEnded || r.proxy) return undefined
  // `/blog` is left to the redirect that adds the slash, although the rules of `/blog/` apply to it.
  if (!rules.allowsNoSlash && `${r.filename}/` === rules.prefix && r.entry !== 'route')
    return undefined
  const run = startRun(rules)
  if (r.entry === 'route' && `${r.filename}/` === rules.prefix) run.prefix = r.filename
  const { filename } = r
  const status = yield* runRules(r, run)
  const result = r.filename
  r.filename = filename
  if (status || !run.isChanged || r.proxy) return status
  if (result !== filename) r.rewrittenTo = urlOfFilename(r, run, result)
  else traceEvent(r, () => 'The rewrite leads to the same file, so the request does not start over')
  return undefined
}

/** Returns a Status if the rules redirect or refuse. For the flag `P` it sets `r.proxy`. */
function* runRules(r: ApacheRequest, run: RewriteRun): Task<Status | undefined> {
  const queryBefore = r.query
  r.rewriteRun = run
  try {
    for (const list of run.lists) {
      r.path = subjectOf(r, run)
      run.nextNumber = 0
      yield* runBlock(list.table, r)
      if (run.isOver) break
    }
  } catch (stop) {
    if (!(stop instanceof RewriteStop)) throw stop
    return { status: stop.status, isFromRewrite: true }
  }
  if (!run.isChanged) return undefined

  const { filename, query } = r
  const origin = originOfUrl(filename)
  const path = filename.slice(origin.length)
  const willEscape = origin !== '' && !run.skipsEscaping && !run.toProxy && !run.passesThrough
  if (!willEscape && query !== undefined && /[^!-~\x80-\xff]/.test(query)) {
    traceEvent(
      r,
      () => 'The new query has a space or a control character, so it gets 403. Add the flag B',
    )
    return { status: 403 }
  }
  if (run.toProxy) r.proxy = run.toProxy(origin + (run.skipsEscaping ? path : escapeForProxy(path)))
  if (run.toProxy || !origin) return undefined

  if (run.passesThrough) return { status: 400 }
  let location = willEscape ? origin + escapePath(path) : filename
  if (query !== undefined)
    location += `?${willEscape && query !== queryBefore ? escapePath(query) : query}`
  return { status: run.redirectStatus, location, isFromRewrite: true }
}

// Runs the RewriteRules of a server or of a folder, and turns what they leave in `r.filename` into a
// redirect, a proxy request or a new path.
import type { Task } from '../../../../http/task.ts'
import { runBlock } from '../../../../rules/passes/block.ts'
import { traceEvent } from '../../../../rules/passes/trace.ts'
import type { Match } from '../../../../rules/regex/compile.ts'
import { escapePath, normalizePath, originOfUrl, pathBelow } from '../../request/paths.ts'
import { type ApacheRequest, type Status, serverSections } from '../../request/request.ts'
import { escapeForProxy, type ProxyTarget } from '../proxy.ts'
import { RewriteStop } from './action.ts'
import { type MergedRules, mergeRules } from './inherit.ts'

/** The state of one run through the rules. */
export interface RewriteRun extends MergedRules {
  ruleMatch: Match | undefined
  conditionMatch: Match | undefined
  /** The text that the last condition matched held something from the client. */
  isConditionFromClient: boolean
  /** The number of the rule that follows the last one to fire. */
  nextNumber: number
  rounds: number
  isChanged: boolean
  /** A rule has ended the list, so inherited rules do not run either. */
  isOver: boolean
  skipsEscaping: boolean
  passesThrough: boolean
  /** The last target starts with the site's root as the config wrote it, and so is no URL path. */
  isDiskPath: boolean
  redirectStatus: number
  toProxy: ((url: string) => ProxyTarget) | undefined
}

function startRun({ lists, prefix, folder, base, allowsNoSlash }: MergedRules): RewriteRun {
  return {
    lists,
    prefix,
    folder,
    base,
    allowsNoSlash,
    ruleMatch: undefined,
    conditionMatch: undefined,
    isConditionFromClient: false,
    nextNumber: 0,
    rounds: 1,
    isChanged: false,
    isOver: false,
    skipsEscaping: false,
    passesThrough: false,
    isDiskPath: false,
    redirectStatus: 302,
    toProxy: undefined,
  }
}

/** Returns the text that the next pattern searches. Apache adds the path info again for each rule. */
export function subjectOf(r: ApacheRequest, { prefix }: RewriteRun): string {
  const whole = r.filename + r.pathInfo
  return prefix !== undefined && whole.startsWith(prefix) ? whole.slice(prefix.length) : whole
}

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
  const willEscape = origin !== '' && !run.skipsEscaping && !run.toProxy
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

/**
 * Turns a disk path, which a relative target has become, back into a URL path. Apache forgets to do so
 * for a redirect without `RewriteBase`, and sends the disk path.
 */
export function urlOfFilename(r: ApacheRequest, run: RewriteRun, filename: string): string {
  const { folder, base } = run
  if (folder === undefined) return filename
  if (base !== undefined && filename.startsWith(folder)) return base + filename.slice(folder.length)
  const inAlias = r.alias && pathBelow(r.alias.directory.replace(/\/$/, ''), filename)
  if (r.alias && inAlias) return r.alias.prefix.replace(/\/$/, '') + inAlias
  return pathBelow(r.documentRoot, filename) ?? filename
}

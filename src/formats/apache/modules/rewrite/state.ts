import type { Match } from '../../../../rules/regex/compile.ts'
import { pathBelow } from '../../request/paths.ts'
import type { ApacheRequest } from '../../request/request.ts'
import type { ProxyTarget } from '../proxy.ts'
import type { MergedRules } from './inherit.ts'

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

export function startRun({ lists, prefix, folder, base, allowsNoSlash }: MergedRules): RewriteRun {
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

/**
 * Turns a disk path, which a relative target has become, back into a URL path. Apache forgets to do so
 * for a redirect without `RewriteBase`, and sends the disk path.
 */
export function urlOfFilename(r: ApacheRequest, run: RewriteRun, filename: string): string {
  const { folder, base } = run
  if (folder === undefined) return filename
  if (base !== undefined && filename.startsWith(folder)) return base + filename.slice(folder.length)
  const inRoot = pathBelow(r.documentRoot, filename)
  if (inRoot !== undefined) return inRoot
  const inAlias = r.alias && pathBelow(r.alias.directory.replace(/\/$/, ''), filename)
  if (r.alias && inAlias) return r.alias.prefix.replace(/\/$/, '') + inAlias
  return filename
}

/** Ends the list with a status. It is no Error, because a stack trace would only cost time. */
export class RewriteStop {
  readonly status: number

  constructor(status: number) {
    this.status = status
  }
}

// What mod_rewrite remembers from one rule of a list to the next.
import type { Match } from '../../../../rules/regex/compile.ts'
import type { ProxyTarget } from '../proxy-target.ts'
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

/** Ends the list with a status. It is no Error, because a stack trace would only cost time. */
export class RewriteStop {
  readonly status: number

  constructor(status: number) {
    this.status = status
  }
}

// This folder is the rule engine that every rule format shares. A format, such as `_redirects` or
// `vercel.json`, parses its file into the `Rule`s defined here, and the engine runs them.
//
// Read this file first, and then runner.ts, which takes a request through a list of rules.
//   conditions/  tests of a request, from which a format builds a rule's condition
//   actions/     what a rule does when its condition matches
//   edits/       the single changes that make up a Caddy-style rewrite
//   index/       finds the few rules that may match, so that the rest are not tried
//   passes/      runs Apache's and nginx's rules, which have variables and may start over
//   regex/       compiles and analyses regular expressions
import type { Action } from './actions/action.ts'
import type { Condition } from './conditions/condition.ts'

/** A condition, the action to run when it matches, and where the two were written. */
export interface Rule {
  origin: RuleOrigin
  condition: Condition
  action: Action
  /** Later rules are still tried after this one has fired. By default, the list ends with it. */
  continues?: boolean
  /**
   * For a rule that continues: the number of the rule to go on with, in place of the next one. Only
   * passes/block.ts reads this. If it leads backwards, the action must limit the rounds.
   */
  continuesAt?: number
  /** If one of these shadows matches the request too, neither this rule nor a later one fires. */
  shadowedBy?: readonly Shadow[]
  warnings?: readonly RuleWarning[]
}

/** Where a rule was written. */
export interface RuleOrigin {
  /** Undefined for a rule that is written in the user's code. */
  file: string | undefined
  /** The line in the file, or the position in a list, from 1. Undefined for a rule in no list. */
  line: number | undefined
  /**
   * The location in a JSON file, such as `routes[3].handle[0]`. It is shown instead of the line.
   */
  place?: string
  /** The rule as it was written, or a summary of it. */
  text: string
}

/**
 * A file, a route or anything else that takes precedence over a rule. For example, Netlify skips
 * `/* /index.html 200` for `/app.js` if that file exists.
 */
export interface Shadow {
  /** How messages refer to the shadow, such as "a route". */
  name: string
  /** Matches the requests that the shadow takes from the rule. */
  condition: Condition
  /** How the author can make the rule win. Without a fix, being shadowed is not a problem. */
  fix?: string
  /** The shadow takes every request for which a file exists. */
  isFile?: boolean
  /** The site's files are not known, so this shadow (any route) is used in their place. */
  standsForFiles?: boolean
}

/** A problem with a rule that loads but will not do what its author meant. `check` reports it. */
export interface RuleWarning {
  kind:
    | 'unanchored-pattern'
    | 'unmatchable-source'
    | 'hidden-rule'
    | 'ignored-header'
    | 'redirect-loop'
    | 'missing-upstream'
    | 'rewrite-loop'
    | 'bypassed-guard'
    | 'path-traversal'
    | 'wrong-target'
  /** Completes a sentence that starts with the rule's name, such as "has no anchor". */
  problem: string
  fix: string
  /** No client can send a request that matches the rule. */
  neverMatches?: boolean
}

/** The name of a rule in the output of `explain` and `check`, such as `line 3: /old /new`. */
export function labelOf({ origin: { file, line, place, text } }: Pick<Rule, 'origin'>): string {
  if (place !== undefined) return `${place}: ${text}`
  if (line === undefined) return text
  return file ? `line ${line}: ${text.replace(/\s+/g, ' ')}` : `rule ${line}: ${text}`
}

/** The name of a rule that matched but did not fire, because the shadow took the request. */
export const shadowedLabelOf = (rule: Rule, shadow: Shadow): string =>
  `${labelOf(rule)} (yields to ${shadow.name})`

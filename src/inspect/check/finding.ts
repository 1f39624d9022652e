// What `check` reports.
//
// STORED MESSAGES: `preroute check --accept` saves a finding under the text of its rule or, if it
// has no `origin`, under its `message` (see src/cli/check/accepted.ts). Rewording such a message,
// or anything that it quotes, makes the finding come back in every project that has accepted it.
// Those messages are marked "Stored message" in this folder. A `mend` is always safe to reword.
import type { RuleOrigin } from '../../rules/rule.ts'

/** One problem that `check` found in an app. */
export interface Finding {
  /**
   * What sort of problem it is.
   *
   * - `redirect-loop`: redirects that never end.
   * - `redirect-chain`: several redirects in a row, where one would do.
   * - `hidden-rule`: an earlier rule, a step or a route takes all of a rule's requests.
   * - `unserved-rewrite`: no file or route serves the target of a rewrite.
   * - `dead-target`: a redirect within the site ends in 404.
   * - `ignored-header`: a rule sets a header that has no effect.
   * - `hidden-route`: `healthcheck` responds at the path of a route.
   * - `unanchored-pattern`: a `rewrite` pattern has neither `^` nor `$`.
   * - `unmatchable-source`: a rule's source has a part that no real request has.
   * - `method-changing-redirect`: a 301 or 302 may turn a POST, say, into a GET.
   * - `unguarded-route`: a route is under a guarded prefix, but the guard does not run for it.
   * - `unused-exemption`: an entry of `except` matches no route that its middleware runs for.
   * - `overlapping-constraints`: two routes differ only in constraints, and a path matches both.
   * - `https-before-proxy`: an https redirect runs before `trustedProxy`.
   * - `query-getter`: `methodOverride` reads the method from the query.
   * - `missing-upstream`: a config names an upstream that has no entry in `upstreams`.
   * - `rewrite-loop`: a request starts over until the server gives up with a 500.
   * - `bypassed-guard`: some requests get past a directive that denies access.
   * - `path-traversal`: on the original server, a path could climb out of its folder.
   * - `wrong-target`: a rule builds another URL than its author meant, such as a doubled slash.
   */
  kind:
    | 'redirect-loop'
    | 'redirect-chain'
    | 'hidden-rule'
    | 'unserved-rewrite'
    | 'dead-target'
    | 'ignored-header'
    | 'hidden-route'
    | 'unanchored-pattern'
    | 'unmatchable-source'
    | 'method-changing-redirect'
    | 'unguarded-route'
    | 'unused-exemption'
    | 'overlapping-constraints'
    | 'https-before-proxy'
    | 'query-getter'
    | 'missing-upstream'
    | 'rewrite-loop'
    | 'bypassed-guard'
    | 'path-traversal'
    | 'wrong-target'
  /** What is wrong, naming the rule, step or route at fault. */
  message: string
  /** How to fix the problem. */
  mend: string
}

/**
 * A finding with details for the command, which prints a file and line, and which leaves out
 * findings that depend on pages it cannot see.
 */
export interface DetailedFinding extends Finding {
  /** Where the rule at fault was written. It is absent if no rule is at fault. */
  origin?: RuleOrigin
  /** The path that nothing serves, or the common prefix of several such paths. */
  target?: string
  /** The loop or chain would not happen if a page exists that `check` does not know about. */
  dependsOnUnknownPage?: boolean
  /** The rule is hidden by a route, and not by another rule or a step. */
  isHiddenByRoute?: boolean
  /** The message as it is stored, where `message` has a placeholder for a made-up value. */
  storedMessage?: string
  /** The other rules that the message names, so that the command can name their files. */
  otherRules?: NamedRule[]
  /** Set if findings with other messages may have the same cause. */
  cause?: SharedCause | undefined
}

/** A rule, and the words by which a message refers to it. */
export interface NamedRule {
  name: string
  origin: RuleOrigin
}

/** Describes several findings at once. Findings with the same `message` here are one group. */
export interface SharedCause {
  message: string
  mend: string
  /** What is particular to this finding, such as the URL at which its chain ends. */
  detail?: string
}

import type { RuleOrigin } from '../../rules/rule.ts'

export interface Finding {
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
    | 'overlapping-constraints'
    | 'https-before-proxy'
    | 'query-getter'
  message: string
  /** What to do about it. */
  mend: string
}

/** With what the command needs to place it, and to judge it where it cannot see every page. */
export interface TracedFinding extends Finding {
  /** Of the rule at fault. */
  origin?: RuleOrigin
  /** The path, or the start of the paths, that nothing serves. */
  target?: string
  /** A page that is not known would end the loop or the chain. */
  yieldsToUnknownPage?: boolean
}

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

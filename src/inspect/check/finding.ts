export interface Finding {
  kind:
    | 'redirect-loop'
    | 'redirect-chain'
    | 'hidden-rule'
    | 'unserved-rewrite'
    | 'hidden-route'
    | 'unanchored-pattern'
    | 'unmatchable-source'
    | 'method-changing-redirect'
    | 'https-before-proxy'
    | 'query-getter'
  message: string
  /** What to do about it. */
  mend: string
}

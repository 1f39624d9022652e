// The `dialect` option, which `redirectsFile` and `headersFile` share.

import type { Expectation } from '../config/checks.ts'

/** The platform that a `_redirects` or `_headers` file was written for. */
export type Dialect = 'cloudflare' | 'netlify'

export const aDialect: Expectation = [
  (value) => value === 'cloudflare' || value === 'netlify',
  'one of ["cloudflare","netlify"] as the dialect option, because the two platforms read the file differently',
]

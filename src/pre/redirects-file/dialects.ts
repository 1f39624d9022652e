// How the two platforms differ in what a rule does. How they write one is in `line.ts`.
import { REDIRECT_CODES } from '../../http/redirect.ts'
import { routeExists } from '../../rules/conditions/exists.ts'
import type { Rival } from '../../rules/rule.ts'
import type { Dialect } from './types.ts'

export interface Quirks {
  defaultStatus: number
  statuses: readonly number[]
  ignoresTrailingSlash: boolean
  /** In a target on this site, if the source has placeholders. */
  mergesSlashes: boolean
  /** A rewrite takes the target's path alone. */
  dropsQueryOfRewrite: boolean
  /** What beats a rule that is not forced with `!`. */
  rivals: readonly Rival[] | undefined
}

export const QUIRKS: Record<Dialect, Quirks> = {
  cloudflare: {
    defaultStatus: 302,
    statuses: [200, ...REDIRECT_CODES],
    ignoresTrailingSlash: false,
    mergesSlashes: true,
    dropsQueryOfRewrite: true,
    rivals: undefined,
  },
  netlify: {
    defaultStatus: 301,
    statuses: [200, ...REDIRECT_CODES, 404, 410],
    ignoresTrailingSlash: true,
    mergesSlashes: false,
    dropsQueryOfRewrite: false,
    // On Netlify a file does. Here a route does.
    rivals: [
      {
        name: 'a route',
        claims: routeExists,
        mend: 'Force it with "!" after the status, or remove it',
      },
    ],
  },
}

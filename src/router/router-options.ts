import { checkOptions, isObject, oneOf } from '../config/options.ts'
import { canonicalMethod } from '../http/method.ts'

/** The status of the router's own redirects, or `'useHandler'` to serve the route instead. */
export type RedirectBehavior = 301 | 307 | 308 | 'useHandler'

export interface RouterOptions {
  /** Serve HEAD with the GET route where there is no HEAD route. Default: true. */
  headCanUseGet?: boolean
  /** Redirect `/a/` to the route `/a`, and `/b` to the route `/b/`. Default: true. */
  redirectTrailingSlash?: boolean
  /** Redirect a catch-all's trailing slash away too. Default: false. */
  removeCatchAllTrailingSlash?: boolean
  /** If no route fits, try with slashes merged and needless escapes decoded. Default: true. */
  redirectCleanPath?: boolean
  /** Default: 301. */
  redirectBehavior?: RedirectBehavior
  /** Overrides `redirectBehavior`, by the method that the client sent. */
  redirectMethodBehavior?: Record<string, RedirectBehavior>
  /** `'decoded'` makes `%2F` a slash for all stages. Default: `'raw'`. */
  pathSource?: 'raw' | 'decoded'
  /** Ignore ASCII case in the lookup. Params and `c.path` keep theirs, so guard by group. Default: false. */
  caseInsensitive?: boolean
  /** A longer URL gets 414. Default: 16,384. */
  maxUrlLength?: number
}

export function checkRouterOptions(options: RouterOptions): void {
  const flag = oneOf(true, false)
  const behavior = oneOf(301, 307, 308, 'useHandler')
  const [isBehavior, behaviors] = behavior
  const isEntry = ([method, value]: [string, unknown]): unknown =>
    method === canonicalMethod(method) && isBehavior(value)
  checkOptions('Router', options, {
    headCanUseGet: flag,
    redirectTrailingSlash: flag,
    removeCatchAllTrailingSlash: flag,
    redirectCleanPath: flag,
    redirectBehavior: behavior,
    redirectMethodBehavior: [
      (value) => isObject(value) && Object.entries(value).every(isEntry),
      `upper-case methods, each with ${behaviors}`,
    ],
    pathSource: oneOf('raw', 'decoded'),
    caseInsensitive: flag,
    maxUrlLength: [(value) => typeof value === 'number' && value > 0, 'a number above 0'],
  })
}

/** The behaviour for the method that the client sent. */
export const redirectBehaviorFor = (options: RouterOptions, request: Request): RedirectBehavior =>
  options.redirectMethodBehavior?.[request.method] ?? options.redirectBehavior ?? 301

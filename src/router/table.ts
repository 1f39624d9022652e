import type { Registration, Tree } from '../tree/tree.ts'
import type { RouterOptions } from './router-options.ts'
import type { Answer, Context, Next } from './types.ts'

/** Where a step or middleware was installed. `use` is the router's own. */
export type Place = 'pre' | 'use' | 'group' | 'route'

/** Any function of a chain. A built-in one may carry the hook. */
export interface Link {
  (c: Context, next: Next): Answer
  /** Throws if the link cannot work at this place, after these others. */
  onInstall?(place: Place, earlier: readonly Link[], table: Table): void
}

/** Its links are the router's, the groups' and its own middleware, and the handler last. */
export type Route = Registration<Link>

/** Everything registered on one router. */
export interface Table {
  readonly options: RouterOptions
  readonly decodesSlashes: boolean
  readonly steps: Link[]
  readonly middleware: Link[]
  readonly routes: Route[]
  readonly tree: Tree<Link>
  /** The `notFound` handlers, by the prefix of their group. */
  readonly fallbacks: Tree<Link>
  /** The steps and then the lookup. Set by the first request, which ends registration. */
  chain: Link[] | undefined
  methodNotAllowed?: (c: Context, allowed: string[]) => Answer
  onOptions?: (c: Context, allowed: string[]) => Answer
  onError?: Link
}

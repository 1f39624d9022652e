import type { Answer } from '../http/answer.ts'
import type { RequestLine } from '../http/request-line.ts'
import { ANY_METHOD, createTree, type Registration, type Tree } from '../tree/tree.ts'
import type { GuardView, Link, LinkContext, RouterView } from './link.ts'
import type { RouterOptions } from './router-options.ts'
import type { Context } from './types.ts'

const MAX_URL_LENGTH = 16384

/** Its links are the router's, the groups' and its own middleware, and the handler last. */
export interface Route extends Registration<Link> {
  groupPrefix: string
}

export interface Guard extends Route, Pick<GuardView, 'earlier' | 'paramsAt'> {
  /** How deep its group is. */
  depth: number
}

/** Everything registered on one router. */
export interface Table extends RouterView {
  readonly options: RouterOptions
  readonly steps: Link[]
  readonly middleware: Link[]
  readonly routes: Route[]
  readonly tree: Tree<Link>
  /** Those of outer groups first, and otherwise in the order of registration. */
  readonly guards: Guard[]
  /** For `check`: each group with its own middleware, and each Router that `route` took in. */
  readonly groups: [prefix: string, middleware: Link[]][]
  readonly modules: [prefix: string, table: Table][]
  readonly notFounds: Route[]
  /** The same, by the prefix of their group. */
  readonly fallbacks: Tree<Link>
  /** The steps and then the lookup. Set by the first request or by `route`, which end registration. */
  chain?: Link[]
  methodNotAllowed?: (c: Context, allowed: string[]) => Answer
  onOptions?: (c: Context, allowed: string[]) => Answer
  onError?: Link
}

/**
 * Where a mounted Router stands. It routes this method and URL but keeps the runtime's own
 * Request, which is the only one that Deno and Bun can upgrade.
 */
export interface Mount {
  method: string
  url: string
  /** The prefixes stripped on the way here, which its redirects need again. */
  base: string
  isPathEmpty: boolean
  /** What the client asked for. */
  sent: RequestLine
  outer: LinkContext
}

export function createTable(options: RouterOptions): Table {
  const tree = createTree<Link>(options)
  const fallbacks = createTree<Link>(options)
  const middleware: Link[] = []
  return {
    options,
    maxUrlLength: options.maxUrlLength ?? MAX_URL_LENGTH,
    decodesSlashes: options.pathSource === 'decoded',
    steps: [],
    middleware,
    routes: [],
    guards: [],
    groups: [],
    modules: [],
    notFounds: [],
    tree,
    fallbacks,
    routeFor: tree.find,
    fallbackFor: (path) => fallbacks.find(ANY_METHOD, path),
    useOnce(link: Link): void {
      if (!middleware.includes(link)) middleware.push(link)
    },
  }
}

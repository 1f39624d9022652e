// A Caddy, Apache or nginx config leaves its files to the app's `serveFiles` handler. These functions
// let the config's step look ahead to that handler.

import type { LayerContext } from '../router/layer.ts'
import { ANY_METHOD } from '../tree/tree.ts'
import type { FileServer } from './response-plan.ts'

/** Returns the `serveFiles` handler for the current path, even if another route comes before it. */
export function findFileServer({ router, path }: LayerContext): FileServer | undefined {
  return [router.routeFor('GET', path), router.fallbackFor(path)]
    .map((route): FileServer | undefined => route?.layers().at(-1))
    .find((handler) => handler?.serves)
}

/** Whether the current path has no handler, or only `serveFiles`. */
export function isLeftToFiles({ router, path }: Pick<LayerContext, 'router' | 'path'>): boolean {
  const route = router.routeFor(ANY_METHOD, path) ?? router.fallbackFor(path)
  const handler: FileServer | undefined = route?.layers().at(-1)
  return handler === undefined || handler.serves !== undefined
}

// What beats a rule of a `_redirects` file.

import type { Files } from '../../files/types.ts'
import {
  literalDepth,
  pageExists,
  routeExists,
  specificRouteExists,
} from '../../rules/conditions/exists.ts'
import type { Rival } from '../../rules/rule.ts'
import type { Source } from './source.ts'

const FORCE_IT = 'Force it with "!" after the status, or remove it'

const ANY_ROUTE: readonly Rival[] = [
  { name: 'a route', claims: routeExists, mend: FORCE_IT, standsForFiles: true },
]

/** On Netlify a file beats an unforced rule. Without the files, any route stands for one. */
export function contentRivals(files: Files | undefined): (source: Source) => readonly Rival[] {
  if (!files) return () => ANY_ROUTE
  const file: Rival = { name: 'a file', claims: pageExists(files) }
  const byDepth: Rival[][] = []
  return ({ path }) => {
    const depth = literalDepth(path)
    // Routes come first, since asking for them costs no I/O.
    byDepth[depth] ??= [
      { name: 'a route', claims: specificRouteExists(depth), mend: FORCE_IT },
      file,
    ]
    return byDepth[depth]
  }
}

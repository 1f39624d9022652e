// What beats a rule of a `_redirects` file.

import type { Files } from '../../files/types.ts'
import { originOf } from '../../http/request-line.ts'
import { originIn, pathOf, type Target } from '../../rules/actions/target.ts'
import {
  literalDepth,
  pageExists,
  routeExists,
  specificRouteExists,
} from '../../rules/conditions/exists.ts'
import { pathShapes } from '../../rules/conditions/path-shape.ts'
import type { Rival } from '../../rules/rule.ts'
import type { Scope } from '../../rules/scope.ts'
import { isSplat, type Placeholder, type Shape } from '../../rules/shape.ts'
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

/** Netlify does not fire a splat rule inside its own target, where it would fire for ever. */
export function ownTarget(source: Source, target: Target, isRedirect: boolean): Rival | undefined {
  const splat = source.shapes[0]?.find(isSplat)
  // A rule that reads the query may just be there to change it.
  if (typeof splat !== 'object' || source.query.length > 0) return undefined
  if (!isRedirect && !target.isFinal) return undefined

  // Few requests get this far, so nothing is prepared for them.
  const test = (scope: Scope): boolean => {
    if (target.origin && originIn(target, scope) !== originOf(scope.c)) return false
    const fitsTarget = pathShapes(shapesWithin(target, source, splat), true).test({ ...scope })
    const path = pathOf(target, scope)
    return fitsTarget === true && pathShapes(source.shapes, true).test({ ...scope, path }) === true
  }
  return { name: 'its own target', claims: { test } }
}

/** The paths that the target can give, and those below a fixed one. Only whole segments count. */
function shapesWithin({ path }: Target, source: Source, splat: Placeholder): Shape[] {
  const shape = path.map((part) =>
    typeof part === 'string' ? part : { slot: 0, isSplat: part === splat.slot },
  )
  const endsOpen = isSplat(shape.at(-1))
  const fixed = endsOpen ? shape.slice(0, -1) : shape
  const last = fixed.at(-1)
  const bare = typeof last === 'string' ? [...fixed.slice(0, -1), last.replace(/\/$/, '')] : fixed
  const itself = bare.length === 1 && bare[0] === '' ? ['/'] : bare
  if (endsOpen) return [shape, itself]
  // `/d/* /d/` has all of its source below its target, and is meant to fire there.
  const isInsideSource =
    typeof shape[0] === 'string' && literalDepth(shape[0]) > literalDepth(source.path)
  return isInsideSource ? [itself, [...bare, '/', splat]] : [itself]
}

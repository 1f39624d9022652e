// Whether something is there to serve a path.
import type { Context } from '../../router/types.ts'
import { ANY_METHOD } from '../../tree/tree.ts'
import { canonicalPath } from '../../url/path.ts'
import { hasParentSegment } from '../built-path.ts'
import { fill, inPath, type Template } from '../template.ts'
import type { Condition, Verdict } from './condition.ts'

/** A preflight belongs to the routes that it may ask about, whatever their method. */
export const routeExists: Condition = {
  test: ({ c, path }) =>
    c.router.routeFor(c.method === 'OPTIONS' ? ANY_METHOD : c.method, path) !== undefined,
}

/** `exists` is asked about canonical paths only. Put it last, since the answer may need I/O. */
export const fileExists = (
  path: Template,
  exists: (path: string, c: Context) => Verdict,
): Condition => ({
  test(scope): Verdict {
    const built = fill(path, scope, inPath)
    const canonical = !hasParentSegment(built) && canonicalPath(built)
    return canonical ? exists(canonical, scope.c) : false
  },
})

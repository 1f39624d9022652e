import { writePath } from '../built-path.ts'
import type { Scope } from '../scope.ts'
import type { Action, Effect } from './action.ts'
import { pathOf, searchOf, type Target } from './target.ts'

/** Routes the request as the target's path and query. */
export class Rewrite implements Action {
  readonly #target: Target

  constructor(target: Target) {
    this.#target = target
  }

  run(scope: Scope): undefined {
    const target = this.#target
    // Both parts read the request as it was, so neither is written until both are built.
    const path = pathOf(target, scope)
    const search = target.query && searchOf(target, scope)
    writePath(scope.c, path)
    if (search !== undefined) scope.c.search = search
  }

  describe(): Effect {
    return { kind: 'rewrite', status: 200 }
  }
}

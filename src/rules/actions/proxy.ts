import type { Answer } from '../../http/answer.ts'
import { proxy } from '../../middleware/proxy/index.ts'
import { locationPath } from '../built-path.ts'
import type { Action } from './action.ts'
import { originIn, pathOf, searchOf, type Target } from './target.ts'

/** Sends the request on to the target's origin. */
export function proxyTo(target: Target): Action {
  const fixed = typeof target.origin === 'string' ? proxy(target.origin) : undefined
  return {
    run(scope): Answer {
      const { c } = scope
      const forward = fixed ?? proxy(originIn(target, scope) ?? '')
      const search = searchOf(target, scope)
      c.path = locationPath(c, pathOf(target, scope))
      c.search = search
      // `explain` and `check` trace a request, and must not send it anywhere.
      return c.trace ? new Response() : forward(c)
    },
    describe: () => ({ kind: 'proxy' }),
  }
}

import { errorPageRequests } from '../../files/plan.ts'
import type { Answer } from '../../http/answer.ts'
import { copyWithStatus } from '../../http/copy-response.ts'
import type { Action } from './action.ts'

/** Sends the page that a rewrite leads to, or the 404 page if there is none, under this status. */
export function withStatus(rewrite: Action, status: number): Action {
  const restate = (page: Response): Answer =>
    page.ok || page.status === 404 ? copyWithStatus(page, status) : page
  return {
    run(scope): ReturnType<Action['run']> {
      errorPageRequests.add(scope.c.request)
      scope.finishers ??= []
      scope.finishers.push(restate)
      return rewrite.run(scope)
    },
    describe: () => ({ ...rewrite.describe(), status }),
  }
}

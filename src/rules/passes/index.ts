// This folder runs the rules of a web server, meaning Apache and nginx. A hosting platform takes a
// request through one list of rules, once. A web server works in passes: each pass takes the current
// URL through several blocks of rules, and a rewrite, an index file or an error page may then start
// another pass with a new URL. Variables carry values from one rule or pass to the next.
//
// Start here. scope.ts defines the state of a request, block.ts runs one block of rules, and
// trace.ts records the passes for `explain`.
import type { Task } from '../../http/task.ts'
import type { PassScope } from './scope.ts'
import { tracePass } from './trace.ts'

/** What a pass returns after it has set `scope.uri` and `scope.query` for the next pass. */
export const START_OVER = 'start over'

export type PassResult = Response | typeof START_OVER

export interface Passes<Scope extends PassScope> {
  /** Takes the scope's current URL through the config once. */
  run(scope: Scope): Task<PassResult>
  /** How often a request may start over. */
  maxRestarts: number
  /** Makes the response for a request that wants to start over more often than that. */
  respondToLoop(scope: Scope): Task<Response>
}

/** Runs passes until one of them responds. */
export function* runPasses<Scope extends PassScope>(
  scope: Scope,
  passes: Passes<Scope>,
): Task<Response> {
  for (; scope.restarts <= passes.maxRestarts; scope.restarts++) {
    tracePass(scope)
    const result = yield* passes.run(scope)
    if (result !== START_OVER) return result
  }
  return yield* passes.respondToLoop(scope)
}

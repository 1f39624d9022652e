// Caddy's `abort`, which closes the connection without a response.
import type { Action } from '../../../rules/actions/action.ts'
import { closeConnection, NO_RESPONSE } from '../../rule-parts/close-connection.ts'

export const abort: Action = {
  run(scope): Response {
    // The headers that earlier routes have set are not for this client.
    scope.finishers = undefined
    return closeConnection("Closed by Caddy's abort")
  },
  describe: () => ({ kind: 'answer', status: NO_RESPONSE }),
}

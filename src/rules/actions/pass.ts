import type { Action } from './action.ts'

/** Does nothing. As the action of a rule that does not continue, it ends the list. */
export const passOn: Action = { run: () => undefined, describe: () => ({ kind: 'pass' }) }

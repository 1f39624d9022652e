import { asText, fill, type Template } from '../template.ts'
import type { Action } from './action.ts'

/** Answers with plain text, so that the request's text in it is never markup. */
export const answerWith = (status: number, body?: Template): Action => ({
  run: (scope) =>
    new Response(body ? fill(body, scope, asText) : null, {
      status,
      headers: body ? { 'content-type': 'text/plain; charset=utf-8' } : {},
    }),
  describe: () => ({ kind: 'answer', status }),
})

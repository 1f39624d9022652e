import { editHeaders } from '../../http/with-headers.ts'
import { encoded, fill, type Template } from '../template.ts'
import type { Action } from './action.ts'

export interface HeaderChange {
  name: string
  /** Undefined takes the header off. */
  value: Template | undefined
}

/** Changes the headers of whatever answers. The request's text stays percent-encoded in a value. */
export const setHeaders = (changes: readonly HeaderChange[]): Action => ({
  run(scope): undefined {
    const values = changes.map(({ value }) => value && fill(value, scope, encoded))
    const edit = (headers: Headers): void =>
      changes.forEach(({ name }, i) => {
        const value = values[i]
        if (value === undefined) headers.delete(name)
        else headers.set(name, value)
      })
    scope.finishers ??= []
    scope.finishers.push((response) => editHeaders(response, edit))
  },
  describe: () => ({ kind: 'headers' }),
})

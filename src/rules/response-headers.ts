import { editHeaders } from '../http/with-headers.ts'
import type { HeaderEdit, Scope } from './scope.ts'

/** However many rules edit the headers, the response is copied once. */
export function editResponseHeaders(scope: Scope, edit: HeaderEdit): void {
  if (scope.headerEdits?.push(edit)) return
  const edits = [edit]
  scope.headerEdits = edits
  scope.finishers ??= []
  scope.finishers.push((response) =>
    editHeaders(response, (headers) => {
      const written = new Set<string>()
      for (const each of edits) each(headers, written, response.status)
    }),
  )
}

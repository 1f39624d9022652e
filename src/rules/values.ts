// Parts of a request that the templates of any format may name.
import { cookieIn } from '../http/cookie.ts'
import { queryValueToPath, textToPath } from '../url/encode.ts'
import { parseQuery } from '../url/query.ts'
import type { Scope } from './scope.ts'
import type { Read, Value } from './template.ts'

/** A value that is plain text, and no part of a URL. */
export const textValue = (read: Read): Value => ({ read: (scope) => textToPath(read(scope)) })

export const headersIn = (scope: Scope): Headers => scope.requestHeaders ?? scope.c.request.headers

/** Null if it is absent. `Host` is the current one, which a step may have changed. */
export const headerIn = (scope: Scope, name: string): string | null =>
  name.toLowerCase() === 'host' ? scope.c.host : headersIn(scope).get(name)

export const headerValue = (name: string): Value =>
  textValue((scope) => headerIn(scope, name) ?? '')

export const cookieValue = (name: string): Value =>
  textValue((scope) => cookieIn(headersIn(scope), name) ?? '')

/** All values of a key, joined by commas. */
export const queryValue = (search: Read, key: string): Value => ({
  read: (scope) =>
    parseQuery(search(scope))
      .filter((pair) => pair.key === key)
      .map((pair) => queryValueToPath(pair.encodedValue))
      .join(','),
})

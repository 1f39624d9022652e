// Edits of the query, which is then written anew.
import { pathToQuery, queryValueToPath, textToPath } from '../../url/encode.ts'
import { decodeOnly } from '../../url/escape.ts'
import { parseQuery } from '../../url/query.ts'
import type { Edit } from '../actions/edit.ts'
import type { Scope } from '../scope.ts'
import { encoded, fill, type Read, type Template } from '../template.ts'
import type { ValueEditor } from './query-values.ts'

/** Values by key. Both stay percent-encoded, so bytes that are not UTF-8 come through. */
type Values = Map<string, string[]>

export type QueryEdit = (values: Values, scope: Scope) => void

/** One spelling for each string of bytes: the one that is written to the query. */
const fromQuery = (sent: string): string => pathToQuery(queryValueToPath(sent))

function readerOf(template: Template): Read {
  const parts = template.map((part) => (typeof part === 'string' ? textToPath(part) : part))
  return (scope) => pathToQuery(fill(parts, scope, encoded))
}

const PAIR_EDITS = {
  rename(values: Values, key: string, name: string): void {
    const moved = values.get(key)
    if (!moved || !name) return
    values.delete(key)
    values.set(name, moved)
  },
  set: (values: Values, key: string, value: string): unknown => values.set(key, [value]),
  add: (values: Values, key: string, value: string): unknown =>
    values.set(key, [...(values.get(key) ?? []), value]),
  delete: (values: Values, key: string): unknown => values.delete(key),
}

/** A key that comes out empty changes nothing. */
export function editPair(
  kind: 'rename' | 'set' | 'add' | 'delete',
  key: Template,
  value: Template = [],
): QueryEdit {
  const [readKey, readValue] = [readerOf(key), readerOf(value)]
  return (values, scope) => {
    const name = readKey(scope)
    if (name) PAIR_EDITS[kind](values, name, readValue(scope))
  }
}

/** Without a key, it edits the values of every key. */
export function editValues(key: Template | undefined, editor: ValueEditor): QueryEdit {
  const readKey = key && readerOf(key)
  return (values, scope) => {
    const edit = editor(scope)
    for (const name of readKey ? [readKey(scope)] : [...values.keys()]) {
      const list = values.get(name)
      if (list) values.set(name, list.map(edit))
    }
  }
}

export const editQuery =
  (edits: readonly QueryEdit[]): Edit =>
  (scope) => {
    const values: Values = new Map()
    for (const { encodedKey, encodedValue } of parseQuery(scope.c.search)) {
      const key = fromQuery(encodedKey)
      if (!values.has(key)) values.set(key, [])
      values.get(key)?.push(fromQuery(encodedValue))
    }
    for (const edit of edits) edit(values, scope)
    scope.c.search = `?${serialize(values)}`
  }

/** Sorted by the bytes of the keys, as Go does it. */
function serialize(values: Values): string {
  const bytesOf = (key: string): string => decodeOnly(key.replaceAll('+', ' '), /./s)
  return [...values]
    .map(([key, list]) => ({ order: bytesOf(key), pairs: list.map((value) => `${key}=${value}`) }))
    .sort((a, b) => (a.order < b.order ? -1 : 1))
    .flatMap(({ pairs }) => pairs)
    .join('&')
}

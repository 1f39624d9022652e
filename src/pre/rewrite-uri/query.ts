import { anObject, aString, demand, listOf } from '../../config/expectations.ts'
import { checkOptions, type Expectation } from '../../config/options.ts'
import { pathToQuery, queryValueToPath, textToPath } from '../../url/encode.ts'
import { decodeOnly } from '../../url/escape.ts'
import { parseQuery } from '../../url/query.ts'
import { valueEditor } from './query-replace.ts'
import { fill, parseTemplate, type Setup } from './template.ts'
import type { Operation, QueryOperations, QueryPair, QueryReplacement, Scope } from './types.ts'

/** Values by key. Both stay percent-encoded, so bytes that are not UTF-8 come through. */
type Values = Map<string, string[]>
type Edit = (values: Values, scope: Scope) => void

export const someObjects: Expectation = listOf(anObject)

/** One spelling for each string of bytes: the one that is written to the query. */
const fromQuery = (encoded: string): string => pathToQuery(queryValueToPath(encoded))

function compileText(text: string | undefined, setup: Setup): (scope: Scope) => string {
  const template = parseTemplate(text ?? '', setup).map((part) =>
    typeof part === 'string' ? textToPath(part) : part,
  )
  return (scope) => pathToQuery(fill(template, scope, ({ read }) => read(scope)))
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
}

function editPair(kind: keyof typeof PAIR_EDITS, entry: QueryPair, setup: Setup): Edit {
  checkOptions(`rewriteUri query.${kind}`, entry, { key: aString, val: aString })
  demand(`rewriteUri query.${kind} key`, entry.key, aString)
  const [keyOf, valOf] = [compileText(entry.key, setup), compileText(entry.val, setup)]
  return (values, scope) => {
    const key = keyOf(scope)
    if (key) PAIR_EDITS[kind](values, key, valOf(scope))
  }
}

function replaceValues(entry: QueryReplacement, setup: Setup): Edit {
  const editorFor = valueEditor(entry, setup)
  const keyOf = compileText(entry.key, setup)
  return (values, scope) => {
    const edit = editorFor(scope)
    // Only the rule's own `*` means every key: one that a placeholder gives is a name.
    for (const key of entry.key === '*' ? [...values.keys()] : [keyOf(scope)]) {
      const list = values.get(key)
      if (list) values.set(key, list.map(edit))
    }
  }
}

export function editQuery(operations: QueryOperations, setup: Setup): Operation {
  checkOptions('rewriteUri query', operations, {
    rename: someObjects,
    set: someObjects,
    add: someObjects,
    replace: someObjects,
    delete: listOf(aString),
  })
  const edits: Edit[] = [
    ...(['rename', 'set', 'add'] as const).flatMap((kind) =>
      (operations[kind] ?? []).map((entry) => editPair(kind, entry, setup)),
    ),
    ...(operations.replace ?? []).map((entry) => replaceValues(entry, setup)),
    ...(operations.delete ?? []).map((text): Edit => {
      const keyOf = compileText(text, setup)
      return (values, scope) => {
        const key = keyOf(scope)
        if (key) values.delete(key)
      }
    }),
  ]

  return (scope) => {
    const values: Values = new Map()
    for (const { encodedKey, encodedValue } of parseQuery(scope.c.search)) {
      const key = fromQuery(encodedKey)
      if (!values.has(key)) values.set(key, [])
      values.get(key)?.push(fromQuery(encodedValue))
    }
    for (const edit of edits) edit(values, scope)
    scope.c.search = `?${serialize(values)}`
  }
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

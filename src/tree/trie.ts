import { CATCH_ALL, CONSTRAINED, WILDCARD } from './pattern.ts'

/**
 * A radix tree over shapes, laid out in one array of integers. A walk through objects would miss
 * the processor's cache at nearly every node of a large tree.
 *
 * A node is its seven fields, the character codes of its label, and a table of its static children
 * by their first code. The root is at 0, so as a child or a value 0 means none.
 */
export interface Trie<Value> {
  cells: Int32Array
  /** The values of one shape stand together, and a gap follows them. */
  values: (Value | undefined)[]
}

/** A key is a shape. After this mark it may go on with text that orders the keys of one shape. */
export const SHAPE_END = ' '

/** Each has the field at its own index. */
const MARKERS = SHAPE_END + CONSTRAINED + WILDCARD + CATCH_ALL
export const FIRST_VALUE = 0
export const CONSTRAINED_CHILD = 1
export const WILDCARD_CHILD = 2
export const CATCH_ALL_CHILD = 3
const LABEL_LENGTH = 4
const LOWEST_CODE = 5
const TABLE_LENGTH = 6
const LABEL = 7

const endsAt = (key: string, index: number): boolean => key.charAt(index) <= SHAPE_END

/** The trie of the keys for which `valueAt` gives a value. */
export function buildTrie<Entry, Value>(
  byKey: Map<string, Entry>,
  pick: (entry: Entry) => Value | undefined,
): Trie<Value> {
  const valueAt = (key: string): Value | undefined => pick(byKey.get(key) as Entry)
  // Sorted, the keys below each node stand together.
  const keys = [...byKey.keys()].filter(valueAt).sort()
  const cells: number[] = []
  const values: (Value | undefined)[] = [undefined]

  /** Writes the node for a run of keys that are alike before `depth`, and returns where it is. */
  function layOut(from: number, to: number, depth: number): number {
    const node = cells.push(0, 0, 0, 0, 0, 0, 0) - LABEL
    const first = keys[from] ?? ''
    const last = keys[to - 1] ?? ''
    let end = depth
    while (first[end] === last[end] && !MARKERS.includes(first.charAt(end))) {
      cells.push(first.charCodeAt(end++))
    }
    for (; from < to && endsAt(keys[from] as string, end); from++) {
      cells[node + FIRST_VALUE] ||= values.length
      values.push(valueAt(keys[from] as string))
    }
    if (cells[node + FIRST_VALUE]) values.push(undefined)

    const table = cells.length
    const lowest = keys[from]?.charCodeAt(end) || 0
    if (from < to) for (let code = lowest; code <= last.charCodeAt(end); code++) cells.push(0)
    cells[node + LABEL_LENGTH] = end - depth
    cells[node + LOWEST_CODE] = lowest
    cells[node + TABLE_LENGTH] = cells.length - table

    for (let stop = from; from < to; from = stop) {
      const next = keys[from]?.[end] as string
      while (stop < to && keys[stop]?.[end] === next) stop++
      const field = MARKERS.indexOf(next)
      const cell = field < 0 ? table + next.charCodeAt(0) - lowest : node + field
      cells[cell] = layOut(from, stop, end + 1)
    }
    return node
  }

  layOut(0, keys.length, 0)
  return { cells: new Int32Array(cells), values }
}

/** Where the node's label ends in `text` if it stands at `start`, and otherwise past `end`. */
export function afterLabel(
  cells: Int32Array,
  node: number,
  text: string,
  start: number,
  end: number,
): number {
  const stop = start + (cells[node + LABEL_LENGTH] as number)
  if (stop > end) return stop
  // In place, since slicing a segment to compare or hash it costs more than the whole walk.
  for (let at = start, cell = node + LABEL; at < stop; at++, cell++) {
    if (cells[cell] !== text.charCodeAt(at)) return end + 1
  }
  return stop
}

/** The static child that a character leads to, or 0. */
export function childFor(cells: Int32Array, node: number, code: number): number {
  const column = code - (cells[node + LOWEST_CODE] as number)
  const table = node + LABEL + (cells[node + LABEL_LENGTH] as number)
  return column >= 0 && column < (cells[node + TABLE_LENGTH] as number)
    ? (cells[table + column] as number)
    : 0
}

import { CATCH_ALL, WILDCARD } from './pattern.ts'

/**
 * A radix tree over shapes, laid out in one array of integers. A walk through objects would miss
 * the processor's cache at nearly every node of a large tree.
 *
 * A node is its six fields, the character codes of its label, and a table of its static children
 * by their first code. The root is at 0, so as a child or a value 0 means none.
 */
export interface Trie<Value> {
  cells: Int32Array
  values: (Value | undefined)[]
}

export const VALUE = 0
export const WILDCARD_CHILD = 1
export const CATCH_ALL_CHILD = 2
const LABEL_LENGTH = 3
const LOWEST_CODE = 4
const TABLE_LENGTH = 5
const LABEL = 6

/** The trie of the shapes for which `pick` gives a value. */
export function buildTrie<Entry, Value>(
  byShape: Map<string, Entry>,
  pick: (entry: Entry) => Value | undefined,
): Trie<Value> {
  const valueAt = (shape: string): Value | undefined => pick(byShape.get(shape) as Entry)
  // Sorted, the shapes below each node stand together.
  const shapes = [...byShape.keys()].filter(valueAt).sort()
  const cells: number[] = []
  const values: (Value | undefined)[] = [undefined]

  /** Writes the node for a run of shapes that are alike before `depth`, and returns where it is. */
  function layOut(from: number, to: number, depth: number): number {
    const node = cells.push(0, 0, 0, 0, 0, 0) - LABEL
    const first = shapes[from] ?? ''
    const last = shapes[to - 1] ?? ''
    let end = depth
    while (
      first[end] &&
      first[end] === last[end] &&
      first[end] !== WILDCARD &&
      first[end] !== CATCH_ALL
    ) {
      cells.push(first.charCodeAt(end++))
    }
    if (from < to && !first[end]) {
      cells[node + VALUE] = values.push(valueAt(shapes[from++] as string)) - 1
    }

    const table = cells.length
    const lowest = shapes[from]?.charCodeAt(end) || 0
    if (from < to) for (let code = lowest; code <= last.charCodeAt(end); code++) cells.push(0)
    cells[node + LABEL_LENGTH] = end - depth
    cells[node + LOWEST_CODE] = lowest
    cells[node + TABLE_LENGTH] = cells.length - table

    for (let stop = from; from < to; from = stop) {
      const next = shapes[from]?.[end] as string
      while (stop < to && shapes[stop]?.[end] === next) stop++
      const child = layOut(from, stop, end + 1)
      if (next === WILDCARD) cells[node + WILDCARD_CHILD] = child
      else if (next === CATCH_ALL) cells[node + CATCH_ALL_CHILD] = child
      else cells[table + next.charCodeAt(0) - lowest] = child
    }
    return node
  }

  layOut(0, shapes.length, 0)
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

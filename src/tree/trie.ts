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
  const cells: number[] = []
  const values: (Value | undefined)[] = [undefined]

  /** Writes the node for shapes that are alike before `depth`, and returns where it is. */
  function layOut(shapes: string[], depth: number): number {
    const node = cells.push(0, 0, 0, 0, 0, 0) - LABEL
    const [first = ''] = shapes
    const isShared = (at: number): boolean =>
      /[^?#]/.test(first.charAt(at)) && shapes.every((shape) => shape[at] === first[at])
    let end = depth
    while (isShared(end)) cells.push(first.charCodeAt(end++))

    const branches = Map.groupBy(shapes, (shape) => shape.charAt(end))
    const codes = [...branches.keys()]
      .filter((it) => /[^?#]/.test(it))
      .map((it) => it.charCodeAt(0))
    const lowest = Math.min(127, ...codes)
    const table = cells.length
    for (let code = lowest; code <= Math.max(...codes); code++) cells.push(0)
    cells[node + LABEL_LENGTH] = end - depth
    cells[node + LOWEST_CODE] = lowest
    cells[node + TABLE_LENGTH] = cells.length - table

    for (const [next, branch] of branches) {
      if (!next) cells[node + VALUE] = values.push(valueAt(branch[0] as string)) - 1
      else if (next === WILDCARD) cells[node + WILDCARD_CHILD] = layOut(branch, end + 1)
      else if (next === CATCH_ALL) cells[node + CATCH_ALL_CHILD] = layOut(branch, end + 1)
      else cells[table + next.charCodeAt(0) - lowest] = layOut(branch, end + 1)
    }
    return node
  }

  layOut([...byShape.keys()].filter(valueAt), 0)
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

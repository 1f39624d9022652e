import { CATCH_ALL, WILDCARD } from './pattern.ts'

/** A node of a radix tree over shapes. */
export interface Node<Value> {
  /** The character codes between the parent and this node. */
  codes: number[]
  /** Indexed by their first code. */
  children: (Node<Value> | undefined)[]
  wildcard: Node<Value> | undefined
  catchAll: Node<Value> | undefined
  value: Value | undefined
}

// Every field is set from the start, so that the engine sees one kind of object.
export const createNode = <Value>(codes: number[] = []): Node<Value> => ({
  codes,
  children: [],
  wildcard: undefined,
  catchAll: undefined,
  value: undefined,
})

/** The node at the end of `shape`, made if need be. */
export function nodeFor<Value>(root: Node<Value>, shape: string): Node<Value> {
  let node = root
  for (const piece of shape.split(/([?#])/)) {
    if (piece === WILDCARD) node = node.wildcard ??= createNode()
    else if (piece === CATCH_ALL) node = node.catchAll ??= createNode()
    else
      node = nodeBelow(
        node,
        piece.split('').map((character) => character.charCodeAt(0)),
      )
  }
  return node
}

function nodeBelow<Value>(parent: Node<Value>, codes: number[]): Node<Value> {
  const first = codes[0]
  if (!first) return parent
  let child = (parent.children[first] ??= createNode(codes))
  let shared = 1
  while (shared < codes.length && codes[shared] === child.codes[shared]) shared++
  if (shared < child.codes.length) {
    const tail = child
    child = parent.children[first] = createNode(tail.codes.splice(0, shared))
    child.children[tail.codes[0] as number] = tail
  }
  return nodeBelow(child, codes.slice(shared))
}

/** The child whose whole text stands at `start`, before `end`. */
export function childAt<Value>(
  node: Node<Value>,
  text: string,
  start: number,
  end: number,
): Node<Value> | undefined {
  const child = node.children[text.charCodeAt(start)]
  if (!child || start + child.codes.length > end) return undefined
  // In place, since slicing a segment to compare or hash it costs more than the whole walk.
  const { codes } = child
  for (let i = 1; i < codes.length; i++)
    if (codes[i] !== text.charCodeAt(start + i)) return undefined
  return child
}

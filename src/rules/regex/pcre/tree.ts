// The syntax tree of a PCRE pattern. The parser has already applied options such as `(?i)`, so
// each node means the same wherever it stands. `^a(b|c)+` is a sequence of an anchor, a byte, and a
// repeat around a capture around a choice.
import { type ByteSet, byteRange, withBothCases } from './byte-set.ts'

export type Node =
  | Byte
  | Repeat
  | Lookaround
  | Backreference
  | { kind: 'anchor'; at: Anchor }
  | { kind: 'sequence'; items: Node[] }
  | { kind: 'choice'; items: Node[] }
  | { kind: 'capture'; group: number; body: Node }
  /** Keeps the first way in which the body matches: `(?>a+)`, or the possessive `a++`. */
  | { kind: 'atomic'; body: Node }

/** Matches one byte of a set. */
export interface Byte {
  kind: 'byte'
  set: ByteSet
  /** The character that was written, if it was no class. The set may have its other case too. */
  literal: string | undefined
  ignoresCase: boolean
}

export interface Repeat {
  kind: 'repeat'
  body: Node
  min: number
  max: number
  isLazy: boolean
}

export interface Lookaround {
  kind: 'lookaround'
  body: Node
  isBehind: boolean
  isNegative: boolean
}

export interface Backreference {
  kind: 'backreference'
  /** Several groups may share a name, and the first one that has matched counts. */
  groups: number[]
  ignoresCase: boolean
}

/** 'last-line-end' is the end of the text, or the position before a line feed that ends it. */
export type Anchor =
  | 'start'
  | 'end'
  | 'last-line-end'
  | 'line-start'
  | 'line-end'
  | 'word-boundary'
  | 'no-word-boundary'

export const anchor = (at: Anchor): Node => ({ kind: 'anchor', at })

export const oneOf = (set: ByteSet): Byte => ({
  kind: 'byte',
  set,
  literal: undefined,
  ignoresCase: false,
})

/** All patterns share these nodes, so that literal text takes little time and memory. */
const literals: Byte[] = /* @__PURE__ */ new Array(512)

export function literalByte(byte: number, ignoresCase: boolean): Byte {
  const index = ignoresCase ? 256 + byte : byte
  if (!literals[index]) {
    const exact = byteRange(byte, byte)
    const set = ignoresCase ? withBothCases(exact) : exact
    const literal = String.fromCharCode(byte)
    literals[index] = { kind: 'byte', set, literal, ignoresCase: set !== exact }
  }
  return literals[index]
}

export const alternativesOf = (node: Node): Node[] => (node.kind === 'choice' ? node.items : [node])

/** Whether the node, or any node inside it, passes the test. */
export function contains(node: Node, test: (node: Node) => boolean): boolean {
  if (test(node)) return true
  if ('items' in node) return node.items.some((item) => contains(item, test))
  return 'body' in node && contains(node.body, test)
}

/** The fewest and the most bytes that the node can match. */
export function lengthOf(node: Node): { min: number; max: number } {
  switch (node.kind) {
    case 'byte':
      return { min: 1, max: 1 }
    case 'anchor':
    case 'lookaround':
      return { min: 0, max: 0 }
    case 'backreference':
      return { min: 0, max: Infinity }
    case 'capture':
    case 'atomic':
      return lengthOf(node.body)
    case 'repeat': {
      const { min, max } = lengthOf(node.body)
      // Zero times Infinity is NaN.
      return { min: min * node.min, max: max * node.max || 0 }
    }
    case 'sequence':
      return node.items
        .map(lengthOf)
        .reduce((a, b) => ({ min: a.min + b.min, max: a.max + b.max }), { min: 0, max: 0 })
    case 'choice':
      return node.items
        .map(lengthOf)
        .reduce((a, b) => ({ min: Math.min(a.min, b.min), max: Math.max(a.max, b.max) }))
  }
}

/** The nodes that match one after the other, without the groups around them. */
export function flatten(node: Node): Node[] {
  if (node.kind === 'capture') return flatten(node.body)
  if (node.kind !== 'sequence') return [node]
  const flat: Node[] = []
  for (const item of node.items) {
    if (item.kind === 'capture' || item.kind === 'sequence') {
      for (const part of flatten(item)) flat.push(part)
    } else flat.push(item)
  }
  return flat
}

/** Whether every match starts at the start of the text. */
export function isAnchored(node: Node): boolean {
  if (node.kind === 'anchor') return node.at === 'start'
  if (node.kind === 'choice') return node.items.every(isAnchored)
  if (node.kind === 'sequence') return node.items[0] !== undefined && isAnchored(node.items[0])
  return (node.kind === 'capture' || node.kind === 'atomic') && isAnchored(node.body)
}

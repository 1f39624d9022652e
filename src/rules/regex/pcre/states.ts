// Compiles a pattern's tree into a graph of states, which search.ts walks. The graph is built from
// the end backwards, like that of ../automaton.ts, but it has PCRE's rules where they differ from
// JavaScript's: a group keeps its text from an earlier round of a loop, and a round that matches
// nothing ends the loop instead of failing.
import { toTable } from './byte-set.ts'
import {
  type Anchor,
  alternativesOf,
  type Backreference,
  contains,
  lengthOf,
  type Node,
  type Repeat,
} from './tree.ts'

export interface Program {
  start: State
  groupCount: number
  forkCount: number
  isAnchored: boolean
  hasBackreference: boolean
}

/** Undefined is the final state, of the pattern or of an inner search. */
export type State =
  | undefined
  | Fork
  | InnerSearch
  /** Takes `count` bytes that are in the table. */
  | { kind: 'bytes'; table: Uint8Array; count: number; next: State }
  | { kind: 'anchor'; at: Anchor; next: State }
  /** Records the position. Group n starts at mark 2n, and ends at mark 2n + 1. */
  | { kind: 'mark'; mark: number; next: State }
  /** Moves to where an alternative of a lookbehind must start. */
  | { kind: 'back'; count: number; next: State }
  /** These two surround the body of a loop if it can match nothing. Such a round goes to `exit`. */
  | { kind: 'round-start'; next: State }
  | { kind: 'round-end'; next: State; exit: State }
  | { kind: 'backreference'; reference: Backreference; next: State }

/** Tries `next`, and comes back to try `fallback` if that fails. */
export interface Fork {
  kind: 'fork'
  /** The fork also owns one further number for each loop around it that has a 'round-start'. */
  number: number
  next: State
  fallback: State
}

/** A lookaround or an atomic group. Only the first match of its body counts. */
export interface InnerSearch {
  kind: 'atomic' | 'positive' | 'negative'
  body: State
  next: State
}

export function buildProgram(tree: Node, groupCount: number, isAnchored: boolean): Program {
  let forkCount = 0
  let roundDepth = 0

  /** Takes the state that follows the node, and returns the state where the node starts. */
  function build(node: Node, next: State): State {
    switch (node.kind) {
      case 'byte':
        return { kind: 'bytes', table: toTable(node.set), count: 1, next }
      case 'anchor':
        return { kind: 'anchor', at: node.at, next }
      case 'backreference':
        return { kind: 'backreference', reference: node, next }
      case 'sequence':
        return node.items.reduceRight((rest: State, item) => build(item, rest), next)
      case 'choice':
        return firstOf(node.items.map((item) => build(item, next)))
      case 'repeat':
        return buildRepeat(node, next)
      case 'capture': {
        const end: State = { kind: 'mark', mark: 2 * node.group + 1, next }
        return { kind: 'mark', mark: 2 * node.group, next: build(node.body, end) }
      }
      case 'atomic':
        return { kind: 'atomic', body: build(node.body, undefined), next }
      case 'lookaround': {
        const body = node.isBehind
          ? firstOf(alternativesOf(node.body).map(buildBehind))
          : build(node.body, undefined)
        return { kind: node.isNegative ? 'negative' : 'positive', body, next }
      }
    }
  }

  function buildBehind(node: Node): State {
    return { kind: 'back', count: lengthOf(node).min, next: build(node, undefined) }
  }

  /** Builds `a{2,4}` as `aa(?:aa?)?`, and `a{2,}` as `aa+`. */
  function buildRepeat({ body, min, max, isLazy }: Repeat, next: State): State {
    let start = next
    let required = min
    if (max === Infinity) {
      const loop = createFork(next, next)
      const round = buildRound(body, loop, next)
      loop[isLazy ? 'fallback' : 'next'] = round
      // Entering the loop at its body provides one of the required copies.
      start = min > 0 ? round : loop
      required = min - 1
    } else {
      for (let count = min; count < max; count++) {
        const copy = build(body, start)
        start = isLazy ? createFork(next, copy) : createFork(copy, next)
      }
    }
    if (body.kind === 'byte' && required > 0) {
      return { kind: 'bytes', table: toTable(body.set), count: required, next: start }
    }
    for (let count = 0; count < required; count++) start = build(body, start)
    return start
  }

  function buildRound(body: Node, loop: Fork, exit: State): State {
    if (lengthOf(body).min > 0) return build(body, loop)
    roundDepth++
    const start = build(body, { kind: 'round-end', next: loop, exit })
    roundDepth--
    return { kind: 'round-start', next: start }
  }

  function createFork(next: State, fallback: State): Fork {
    const number = forkCount
    forkCount += 1 + roundDepth
    return { kind: 'fork', number, next, fallback }
  }

  function firstOf(states: State[]): State {
    return states.reduceRight((fallback, preferred) => createFork(preferred, fallback))
  }

  const start = build(tree, undefined)
  const hasBackreference = contains(tree, ({ kind }) => kind === 'backreference')
  return { start, groupCount, forkCount, isAnchored, hasBackreference }
}

/** About how many states the node becomes, without building them. */
export function countStates(node: Node): number {
  if ('items' in node) return node.items.reduce((sum, item) => sum + countStates(item), 1)
  if (!('body' in node)) return 1
  if (node.kind !== 'repeat') return 1 + countStates(node.body)
  const { body, min, max } = node
  const optional = max === Infinity ? 1 : max - min
  return ((body.kind === 'byte' ? 1 : min) + optional) * countStates(body)
}

// Chooses how to search for a pattern that is not plain. search.ts can match every pattern, but
// the runtime's RegExp or the user's engine does the work wherever it gives the same result.
import { compileWithEngine, type Regex, type RegexEngine } from '../compile.ts'
import { isSafeForRuntime } from './backtracking.ts'
import type { ParsedPattern } from './parse.ts'
import { refuse } from './reader.ts'
import { search } from './search.ts'
import { buildProgram, type Program } from './states.ts'
import { toTokens } from './tokens.ts'
import { contains, lengthOf, type Node } from './tree.ts'

type Find = Regex['find']

/** Always uses search.ts. */
export function findBySearch({ tree, groups, isAnchored }: ParsedPattern): Find {
  let program: Program | undefined
  return (text, from) => {
    program ??= buildProgram(tree, groups.length, isAnchored)
    return search(program, text, from)
  }
}

/** Uses the runtime's RegExp for each text that is too short to make it backtrack for long. */
export function findByRuntime(parsed: ParsedPattern): Find {
  const { tree, isAnchored } = parsed
  const fallback = findBySearch(parsed)
  if (!isPortable(parsed)) return fallback
  let native: RegExp | undefined
  // What is known so far. Lengths are rounded up to a power of two, so few are ever looked at.
  let safeUpTo = -1
  let unsafeAbove = Infinity
  return (text, from) => {
    if (text.length > safeUpTo && text.length <= unsafeAbove) {
      const length = 2 ** Math.ceil(Math.log2(text.length || 1))
      if (isSafeForRuntime(parsed, length)) safeUpTo = length
      else unsafeAbove = length / 2
    }
    if (text.length > safeUpTo) return fallback(text, from)
    native ??= new RegExp(toTokens(tree, 'javascript').join(''), isAnchored ? 'y' : 'g')
    native.lastIndex = from
    return native.exec(text)
  }
}

/** Uses the engine, unless the pattern needs something that RE2 lacks. */
export function findByEngine(parsed: ParsedPattern, engine: RegexEngine): Find {
  const { tree, groups } = parsed
  // The point of an engine is that no pattern can take long.
  if (contains(tree, ({ kind }) => kind === 'backreference')) {
    refuse('a back-reference cannot be matched in linear time: remove it, or the engine option')
  }
  const fallback = findBySearch(parsed)
  if (!isPortable(parsed) || contains(tree, isBeyondRe2)) return fallback
  const find = compileWithEngine(engine, toTokens(tree, 're2'), '', groups.length)
  // RE2 has no anchor for "before a final line feed", so its tokens assume a single line.
  return (text, from) => (text.includes('\n') ? fallback : find)(text, from)
}

const MAX_COUNT_OF_RE2 = 1000

const isBeyondRe2 = (node: Node): boolean =>
  node.kind === 'lookaround' || (node.kind === 'repeat' && countOf(node) > MAX_COUNT_OF_RE2)

/** The largest count in the node. Those of nested repeats multiply. */
function countOf(node: Node): number {
  if ('items' in node) return node.items.reduce((most, item) => Math.max(most, countOf(item)), 1)
  if (!('body' in node)) return 1
  if (node.kind !== 'repeat') return countOf(node.body)
  return Math.max(1, node.max === Infinity ? node.min : node.max) * countOf(node.body)
}

/** Whether other engines find the same groups as PCRE2. */
function isPortable({ tree, sharesNumbers }: ParsedPattern): boolean {
  return !sharesNumbers && !contains(tree, differsElsewhere)
}

function differsElsewhere(node: Node): boolean {
  // JavaScript lets a reference to an unset group match, and reads a lookbehind from the right.
  if (node.kind === 'backreference' || node.kind === 'atomic') return true
  if (node.kind === 'lookaround') return node.isBehind && hasCapture(node.body)
  if (node.kind !== 'repeat') return false
  // JavaScript rejects a round that matches nothing, and clears the groups before each round.
  const { body, max } = node
  if (lengthOf(body).min === 0) return true
  return max > 1 && hasCapture(body.kind === 'capture' ? body.body : body)
}

const hasCapture = (node: Node): boolean => contains(node, ({ kind }) => kind === 'capture')

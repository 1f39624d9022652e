// Lets patterns share what follows their literal start. In a long list, thousands of rules such as
// `^shoes/(\d+)$` and `^hats/(\d+)$` have the same tail. It is parsed once, and they all use one
// RegExp, which stays in the CPU cache.
import type { Prefilter } from '../../index/prefilter.ts'
import type { Regex } from '../compile.ts'
import { findByRuntime } from './finder.ts'
import { type PcreFlags, parsePcre } from './parse.ts'
import { prefiltersOfTree } from './prefilters.ts'
import { PatternError } from './reader.ts'

export interface Tail {
  groups: Regex['groups']
  prefilters: Prefilter[]
  /** Matches only at the offset `from`. */
  find: Regex['find']
}

/** Keeps the memory bounded in a program that loads rules again and again. */
const MAX_REMEMBERED = 1000
const tailsByKey = /* @__PURE__ */ new Map<string, Tail | undefined>()

/** Returns undefined if the source means something else on its own, or has a mistake. */
export function getTail(source: string, flags: PcreFlags): Tail | undefined {
  const key = `${flags.ignoresCase} ${flags.dotMatchesAll} ${flags.dollarEndOnly} ${source}`
  if (!tailsByKey.has(key)) {
    if (tailsByKey.size >= MAX_REMEMBERED) tailsByKey.clear()
    tailsByKey.set(key, compileTail(source, flags))
  }
  return tailsByKey.get(key)
}

function compileTail(source: string, flags: PcreFlags): Tail | undefined {
  try {
    const parsed = parsePcre(source, flags)
    // In `^a(b)|c`, the literal start belongs to the first alternative only.
    if (parsed.tree.kind === 'choice') return undefined
    let find: Tail['find'] | undefined
    return {
      groups: parsed.groups,
      prefilters: prefiltersOfTree(parsed.tree),
      find(text, from) {
        find ??= findByRuntime({ ...parsed, isAnchored: true })
        return find(text, from)
      },
    }
  } catch (error) {
    // The caller goes on to parse the whole pattern, which reports any real mistake.
    if (error instanceof PatternError) return undefined
    throw error
  }
}

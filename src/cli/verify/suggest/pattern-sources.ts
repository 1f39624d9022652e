// Runs the site's redirects that have a pattern backwards: if `/bread/:slug` leads to
// `/recipes/:slug`, then `/bread/rye` leads to `/recipes/rye`. Two made-up requests for a rule show
// which parts of its source and its target stay the same, whatever format the rule is written in.
import { addToList } from '../add-to-list.ts'
import { type Hop, pageOf } from '../follow.ts'
import type { SitePages } from '../site-pages.ts'

/** The paths of two different requests that one rule matches. */
export type SamplePair = [string, string]

/** The text before and after the part in which two paths differ. */
type Frame = [start: string, end: string]

interface Pattern {
  source: Frame
  /** This is undefined if the rule sends every request to the same page. */
  target: Frame | undefined
  /** How many segments each target has, unless the rule has a splat. */
  depth: number | undefined
  /** One of the made-up paths. Its ending, such as a final slash, is tried first. */
  sample: string
}

/** This limit keeps the number of requests linear. */
const MAX_PATTERNS_PER_FOLDER = 20

export class PatternSources {
  /** The patterns by their only target page, or else by the folder that their targets are in. */
  readonly #patterns = new Map<string, Pattern[]>()

  static async learn(samples: SamplePair[], pages: SitePages): Promise<PatternSources> {
    const learned = new PatternSources()
    for (const [first, second] of samples) {
      const [a, b] = [await findDeadEnd(first, pages), await findDeadEnd(second, pages)]
      if (a === undefined || b === undefined) continue
      const target = a === b ? undefined : frameOf(a, b)
      const key = target ? target[0].replace(/[^/]*$/, '') : a
      const source = frameOf(pageOf({ pathname: first }), pageOf({ pathname: second }))
      const depth = depthOf(a) === depthOf(b) ? depthOf(a) : undefined
      addToList(learned.#patterns, key, { source, target, depth, sample: first })
    }
    return learned
  }

  /**
   * Yields each rule that may lead to a page, as `pageOf` spells it. `rule` looks like the rule's
   * source, and `paths` are guesses at the request that leads there, which the caller must try.
   */
  *find(page: string): Generator<{ rule: string; paths: string[] }> {
    const folders = Array.from(page.matchAll(/\//g), ({ index }) => page.slice(0, index + 1))
    for (const key of [page, ...folders]) {
      const patterns = this.#patterns.get(key)?.slice(0, MAX_PATTERNS_PER_FOLDER) ?? []
      for (const { source, target, depth, sample } of patterns) {
        if (depth !== undefined && depth !== depthOf(page)) continue
        const rule = source.join('…')
        if (!target) {
          yield { rule, paths: [] }
        } else if (page.startsWith(target[0]) && page.endsWith(target[1])) {
          const path = source.join(page.slice(target[0].length, page.length - target[1].length))
          const endings = new Set([/(?:\.html|\/)?$/.exec(sample)?.[0], '', '/', '.html'])
          yield { rule, paths: Array.from(endings, (ending) => path + ending) }
        }
      }
    }
  }
}

/** Returns the missing page that a path is redirected to, if there is one. */
async function findDeadEnd(path: string, pages: SitePages): Promise<string | undefined> {
  const { verdict, hops } = await pages.follow(path)
  const page = pageOf(new URL((hops.at(-1) as Hop).url))
  const isMissing = verdict === 'lost' || verdict === 'fallback'
  return isMissing && page !== pageOf({ pathname: path }) ? page : undefined
}

const depthOf = (page: string): number => page.split('/').length

function frameOf(a: string, b: string): Frame {
  const length = Math.min(a.length, b.length)
  let [start, end] = [0, 0]
  while (start < length && a[start] === b[start]) start++
  while (start + end < length && a.at(-1 - end) === b.at(-1 - end)) end++
  // Two made-up values may end alike by chance, so the end starts at a separator.
  return [a.slice(0, start), a.slice(a.length - end).replace(/^[a-z\d]+/i, '')]
}

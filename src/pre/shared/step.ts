import { aPath, aSyncFunction, listOf } from '../../config/expectations.ts'
import type { Expectation } from '../../config/options.ts'
import { type Link, type LinkContext, named, type Place } from '../../router/link.ts'
import type { Context, Middleware } from '../../router/types.ts'
import { canonicalPath } from '../../url/path.ts'

/** What every step takes. */
export interface SkipOptions<Env = unknown> {
  /** Return true to leave a request alone. */
  skip?(c: Context<Env>): boolean
  /** Exact paths to leave alone. */
  skipPaths?: readonly string[]
}

export const SKIP_EXPECTATIONS: Record<keyof SkipOptions, Expectation> = {
  skip: aSyncFunction,
  skipPaths: listOf([
    (path) => aPath[0](path) && !String(path).endsWith('/*'),
    `${aPath[1]}; for a prefix, use skip`,
  ]),
}

/** A built-in step. `facts` is what `preroute/inspect` and other steps may know of it. */
export interface Step extends Link {
  facts?: { kind: string }
  hasSkip?: boolean
}

export const factsOf = <Facts extends { kind: string }>(
  step: Step,
  kind: Facts['kind'],
): Facts | undefined => (step.facts?.kind === kind ? (step.facts as Facts) : undefined)

/** Finds what belongs to the context's path, among paths made canonical as its router does. */
export function pathMap<Value>(entries: [string, Value][]): (c: LinkContext) => Value | undefined {
  const [raw, decoded] = [false, true].map(
    (decodeSlashes) =>
      new Map(entries.map(([path, it]) => [canonicalPath(path, decodeSlashes), it])),
  )
  return (c) => (c.router.decodesSlashes ? decoded : raw)?.get(c.path)
}

export function skipTest({
  skip,
  skipPaths = [],
}: SkipOptions): ((c: LinkContext) => boolean) | undefined {
  if (skipPaths.length === 0) return skip
  const isListed = pathMap(skipPaths.map((path) => [path, true]))
  return (c) => Boolean(skip?.(c) || isListed(c))
}

interface Definition<Facts> {
  name: string
  facts: Facts
  options: SkipOptions
  /** Where it works. Default: only in `pre`. */
  places?: Place[]
  /** It calls `skipTest` itself. */
  skipsItself?: boolean
  /** Throws if it cannot work after these steps. */
  checkAfter?(earlier: readonly Step[]): void
}

/** Gives a step its name, its skipping, and the refusal to stand where it would do nothing. */
export function defineStep<Env, Facts extends { kind: string }>(
  { name, facts, options, places = ['pre'], skipsItself, checkAfter }: Definition<Facts>,
  act: Link,
): Middleware<Env> {
  const skips = !skipsItself && skipTest(options)
  const step: Step = skips ? (c, next) => (skips(c) ? next() : act(c, next)) : act
  step.facts = facts
  step.hasSkip = Boolean(options.skip)
  step.onInstall = (place, earlier) => {
    if (!places.includes(place)) {
      const mend = places.includes('route') ? ', or put it on a group or a route' : ''
      throw new TypeError(`${name}() must run before the lookup: write app.pre(${name}(…))${mend}`)
    }
    checkAfter?.(earlier)
  }
  return named(name, step)
}

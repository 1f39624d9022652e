// Records what happens in each pass, for `explain`. For a client's request these functions do nothing.
import type { LayerContext } from '../../router/layer.ts'
import { bytesToText } from '../../url/bytes.ts'
import { labelOf, type Rule } from '../rule.ts'
import type { Scope } from '../scope.ts'
import type { PassScope } from './scope.ts'

/** One pass of a request through an Apache or nginx config. */
export interface ExplainedPass {
  /** The decoded path and the query with which the pass started. */
  url: string
  /**
   * What happened, in order: the rules that fired, the conditions that failed and the files that
   * were tried. The sentences are meant for people, not for parsing.
   */
  events: string[]
}

/** `explain` registers a function here that returns the list of passes of the running step. */
export const passLogs: WeakMap<LayerContext, () => ExplainedPass[]> = /* @__PURE__ */ new WeakMap()

/** A rule that loops can fire thousands of times in one pass. */
const MAX_EVENTS = 100

const passesOf = ({ c }: Scope): ExplainedPass[] | undefined => c.trace && passLogs.get(c)?.()

/** Opens the record of a pass. */
export function tracePass(scope: PassScope): void {
  const { uri, query } = scope
  passesOf(scope)?.push({ url: bytesToText(query ? `${uri}?${query}` : uri), events: [] })
}

/** Adds a sentence to the current pass. `describe` is called only under `explain`. */
export function traceEvent(scope: Scope, describe: () => string): void {
  const events = passesOf(scope)?.at(-1)?.events
  if (!events || events.length > MAX_EVENTS) return
  events.push(events.length < MAX_EVENTS ? describe() : 'The rest of this pass is not shown')
}

/** Reports that a rule or a directive takes effect, both to `explain` and to `check`. */
export function traceFired(scope: Scope, rule: Pick<Rule, 'origin'>): void {
  if (!scope.c.trace) return
  const label = labelOf(rule)
  scope.c.trace(label)
  traceEvent(scope, () => label)
}

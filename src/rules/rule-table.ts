// Holds one list of rules together with its index, and parses a deferred rule when it is first
// needed. A rule's number is its position in the list. runner.ts and passes/block.ts run the rules.
import type { Action } from './actions/action.ts'
import type { Condition } from './conditions/condition.ts'
import { RuleIndex } from './index/rule-index.ts'
import type { RuleList } from './index/rule-lists.ts'
import type { LazyRules, RulePart } from './lazy-rules.ts'
import type { Rule } from './rule.ts'
import type { Scope } from './scope.ts'

/** A lazy part of the list, and the number of its first rule. */
interface LazyPart {
  rules: LazyRules
  firstNumber: number
}

/** At most this many deferred rules stay parsed, so that a crawler cannot fill the memory. */
const MAX_LOADED_RULES = 10_000

export class RuleTable {
  /** No rule has shadows or continues, so the first rule that matches is the only one to fire. */
  firstMatchWins = true
  /** By number. A deferred rule that is not loaded leaves a gap, as does an invalid rule. */
  readonly #rules: Rule[] = []
  readonly #lazyParts: LazyPart[] = []
  /** The numbers of the deferred rules that requests have caused to be parsed. */
  #loaded: number[] = []
  readonly #index: RuleIndex
  // Conditions and actions by rule number. In a long list, every object that a request touches is a
  // CPU cache miss, and these arrays let it skip the Rule object.
  readonly #conditions: Condition[] = []
  readonly #actions: Action[] = []

  constructor(parts: readonly RulePart[]) {
    let firstNumber = 0
    for (const part of parts) {
      const isLazy = 'parsed' in part
      if (isLazy) this.#lazyParts.push({ rules: part, firstNumber })
      this.#storeAll(isLazy ? part.parsed : part, firstNumber)
      firstNumber += part.length
    }
    this.#index = new RuleIndex(this.#rules)
  }

  /** Refills `lists` with the rules that may match, both parsed and deferred ones. */
  findCandidates(scope: Scope, lists: RuleList[]): void {
    this.#index.findLists(scope, lists)
    for (const { rules, firstNumber } of this.#lazyParts) {
      rules.keys.collect(scope, firstNumber, lists)
    }
  }

  /** Returns the lowest rule number above `last` in the lists from `findCandidates`, or -1. */
  nextCandidate(lists: RuleList[], last: number): number {
    return this.#index.nextRule(lists, last)
  }

  ruleAt(number: number): Rule {
    return this.#rules[number] ?? this.#loadDeferred(number)
  }

  conditionAt(number: number): Condition {
    return this.#conditions[number] ?? this.ruleAt(number).condition
  }

  actionAt(number: number): Action {
    return this.#actions[number] ?? this.ruleAt(number).action
  }

  /** Returns every rule in order. The deferred rules are parsed for this, and then stay parsed. */
  allRules(): Rule[] {
    for (const { rules, firstNumber } of this.#lazyParts) {
      this.#storeAll(rules.parseAll(), firstNumber)
    }
    this.#loaded = []
    return this.#rules.filter(Boolean)
  }

  #loadDeferred(number: number): Rule {
    if (this.#loaded.length >= MAX_LOADED_RULES) this.#unloadDeferred()
    const part = this.#lazyParts.findLast(({ firstNumber }) => firstNumber <= number) as LazyPart
    const rule = part.rules.parse(number - part.firstNumber)
    this.#store(rule, number)
    this.#loaded.push(number)
    return rule
  }

  #unloadDeferred(): void {
    for (const number of this.#loaded) {
      delete this.#rules[number]
      delete this.#conditions[number]
      delete this.#actions[number]
    }
    this.#loaded = []
  }

  #storeAll(rules: readonly Rule[], firstNumber: number): void {
    // `forEach` skips the gaps.
    rules.forEach((rule, index) => {
      this.#store(rule, firstNumber + index)
    })
  }

  #store(rule: Rule, number: number): void {
    this.#rules[number] = rule
    this.#conditions[number] = rule.condition
    this.#actions[number] = rule.action
    if (rule.shadowedBy || rule.continues) this.firstMatchWins = false
  }
}

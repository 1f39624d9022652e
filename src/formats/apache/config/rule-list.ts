// Collects one list of rules, such as a folder's RewriteRules. Its index is built for the first
// request that needs it, so a tree of thousands of folders starts quickly.
import type { Condition } from '../../../rules/conditions/condition.ts'
import { allOf } from '../../../rules/conditions/logic.ts'
import type { RuleKey } from '../../../rules/index/key-index.ts'
import { LazyRules } from '../../../rules/lazy-rules.ts'
import type { Rule } from '../../../rules/rule.ts'
import { RuleTable } from '../../../rules/rule-table.ts'

/** Keys have a leading slash and no capitals, so one key serves `^a$`, `^/?a$` and `[NC]`. */
const normalize = (path: string): string => (path[0] === '/' ? path : `/${path}`).toLowerCase()

export class RuleList {
  length = 0
  readonly #describeReach: () => Condition[]
  readonly #parsers: (() => Rule)[] = []
  readonly #rules: LazyRules = new LazyRules({
    normalize,
    parse: (number) => (this.#parsers[number] as () => Rule)(),
  })
  #table: RuleTable | undefined

  /** `describeReach` tells `check` which requests reach the list. */
  constructor(describeReach: () => Condition[]) {
    this.#describeReach = describeReach
  }

  add(rule: Rule): void {
    this.#rules.parsed[this.length++] = rule
  }

  /** Adds a rule that is known to be valid, and that matches only at its key. It is parsed on use. */
  defer({ path, hasSubpaths }: RuleKey, parse: () => Rule): void {
    const hash = this.#rules.keys.findFreeHash({ path: normalize(path), hasSubpaths })
    if (hash === undefined) {
      this.add(parse())
      return
    }
    this.#parsers[this.length] = parse
    this.#rules.defer(this.length++, hash)
  }

  get table(): RuleTable {
    this.#table ??= new RuleTable([this.#rules])
    return this.#table
  }

  /** Returns the rules for `check`. Their conditions also say which requests reach the list. */
  describe(): Rule[] {
    const reach = this.#describeReach()
    return this.table
      .allRules()
      .map((rule) => ({ ...rule, condition: allOf([...reach, rule.condition]) }))
  }
}

import {
  afterLabel,
  buildTrie,
  childFor,
  type Trie,
  VALUE,
  WILDCARD_CHILD,
} from '../../tree/trie.ts'

export interface Ordered {
  /** Among the rules that fit, the lowest wins. Rules are added in this order. */
  order: number
}

export interface Hit<Rule, Result> {
  rule: Rule
  result: Result
}

type Test<Rule, Subject, Result> = (rule: Rule, subject: Subject) => Result | null | undefined

/** Rules by their fixed start: canonical path text, where WILDCARD is the rest of a segment. */
export type RulesByStart<Rule> = Map<string, Rule[]>

export function addRule<Rule>(rules: RulesByStart<Rule>, start: string, rule: Rule): void {
  if (!rules.get(start)?.push(rule)) rules.set(start, [rule])
}

export const indexRules = <Rule>(rules: RulesByStart<Rule>): Trie<Rule[]> =>
  buildTrie(rules, (list) => list)

/** The first of `rules` that `test` gives a result for, or `best` if that one comes earlier. */
export function firstAmong<Rule extends Ordered, Subject, Result>(
  rules: Rule[] | undefined,
  subject: Subject,
  test: Test<Rule, Subject, Result>,
  best: Hit<Rule, Result> | undefined,
): Hit<Rule, Result> | undefined {
  if (!rules) return best
  for (const rule of rules) {
    if (best && rule.order >= best.rule.order) break
    const result = test(rule, subject)
    if (result) return { rule, result }
  }
  return best
}

/** Like `firstAmong`, for just those rules of the index whose fixed start the path has. */
export function firstIn<Rule extends Ordered, Subject, Result>(
  index: Trie<Rule[]>,
  path: string,
  subject: Subject,
  test: Test<Rule, Subject, Result>,
  best?: Hit<Rule, Result>,
  node = 0,
  start = 0,
): Hit<Rule, Result> | undefined {
  const { cells, values } = index
  do {
    start = afterLabel(cells, node, path, start, path.length)
    if (start > path.length) break
    const rules = values[cells[node + VALUE] as number]
    if (rules) best = firstAmong(rules, subject, test, best)
    const wildcard = cells[node + WILDCARD_CHILD]
    if (wildcard) {
      const slash = path.indexOf('/', start)
      best = firstIn(index, path, subject, test, best, wildcard, slash < 0 ? path.length : slash)
    }
    node = start < path.length ? childFor(cells, node, path.charCodeAt(start++)) : 0
  } while (node)
  return best
}

import { childAt, createNode, type Node, nodeFor } from '../../tree/node.ts'

export interface Ordered {
  /** Among the rules that fit, the lowest wins. Rules are added in this order. */
  order: number
}

export interface Hit<Rule, Result> {
  rule: Rule
  result: Result
}

type Test<Rule, Subject, Result> = (rule: Rule, subject: Subject) => Result | null | undefined

/** Finds the first rule that fits a path, trying only those whose fixed start the path has. */
export class RuleIndex<Rule extends Ordered> {
  readonly #root: Node<Rule[]> = createNode()

  /** `start` is canonical path text, in which WILDCARD stands for the rest of a segment. */
  add(start: string, rule: Rule): void {
    const node = nodeFor(this.#root, start)
    node.value ??= []
    node.value.push(rule)
  }

  first<Subject, Result>(
    path: string,
    subject: Subject,
    test: Test<Rule, Subject, Result>,
    best?: Hit<Rule, Result>,
  ): Hit<Rule, Result> | undefined {
    return firstBelow(this.#root, path, 0, subject, test, best)
  }
}

/** The first of `rules` that `test` gives a result for, or `best` if that one comes earlier. */
export function firstAmong<Rule extends Ordered, Subject, Result>(
  rules: Rule[] | undefined,
  subject: Subject,
  test: Test<Rule, Subject, Result>,
  best: Hit<Rule, Result> | undefined,
): Hit<Rule, Result> | undefined {
  for (const rule of rules ?? []) {
    if (best && rule.order >= best.rule.order) break
    const result = test(rule, subject)
    if (result) return { rule, result }
  }
  return best
}

function firstBelow<Rule extends Ordered, Subject, Result>(
  top: Node<Rule[]>,
  path: string,
  start: number,
  subject: Subject,
  test: Test<Rule, Subject, Result>,
  best: Hit<Rule, Result> | undefined,
): Hit<Rule, Result> | undefined {
  for (let node: Node<Rule[]> | undefined = top; node; start += node?.codes.length ?? 0) {
    if (node.value) best = firstAmong(node.value, subject, test, best)
    if (node.wildcard) {
      const slash = path.indexOf('/', start)
      best = firstBelow(node.wildcard, path, slash < 0 ? path.length : slash, subject, test, best)
    }
    node = start < path.length ? childAt(node, path, start, path.length) : undefined
  }
  return best
}

// Numbers the capturing groups of a pattern while it is parsed, and connects back-references to them.
import { refuse } from './reader.ts'
import type { Backreference } from './tree.ts'

interface PendingReference {
  node: Backreference
  target: string | number
  /** The groups that the reference stands in. */
  enclosing: number[]
}

export class Groups {
  /** The name of each group by its number. Group 0 is the whole match. */
  readonly names: (string | undefined)[] = [undefined]
  /** The number of the latest group. Each alternative of `(?|…)` sets it back. */
  latest = 0
  sharesNumbers = false
  readonly #open: number[] = []
  readonly #references: PendingReference[] = []

  /** Starts a group, and returns its number. */
  open(name: string | undefined, allowsDuplicate: boolean): number {
    const group = ++this.latest
    const isTaken = name !== undefined && this.names.includes(name) && this.names[group] !== name
    if (isTaken && !allowsDuplicate) {
      refuse(`two groups are named "${name}": rename one, or start the pattern with (?J)`)
    }
    if (group < this.names.length) this.sharesNumbers = true
    this.names[group] ??= name
    this.#open.push(group)
    return group
  }

  close(): void {
    this.#open.pop()
  }

  /** Creates a back-reference. The group may come later, so `resolve` fills in its number. */
  refer(target: string | number, ignoresCase: boolean): Backreference {
    const node: Backreference = { kind: 'backreference', groups: [], ignoresCase }
    this.#references.push({ node, target, enclosing: [...this.#open] })
    return node
  }

  resolve(): void {
    for (const { node, target, enclosing } of this.#references) {
      node.groups = this.names.flatMap((name, group) =>
        group > 0 && (name === target || group === target) ? group : [],
      )
      if (node.groups.length === 0) {
        refuse(`it refers to group ${target}, which does not exist: add the group`)
      }
      if (node.groups.some((group) => enclosing.includes(group))) {
        refuse(`group ${target} refers to itself, which is not supported: move the reference out`)
      }
    }
  }
}

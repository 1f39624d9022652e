/**
 * Many ascending lists of rule numbers, linked within one array. A list is known by the position
 * of its first entry, and 0 is the empty one. An array for each would cost far more memory.
 */
export class Lists {
  /** Pairs: a rule's number, and the rest of its list. */
  readonly #cells: number[] = [0, 0]

  prepend(rule: number, list: number): number {
    return this.#cells.push(rule, list) - 2
  }

  /** The lowest number above `last` in any of the lists, or -1. Moves the lists up to there. */
  first(lists: number[], last: number): number {
    const cells = this.#cells
    let lowest = -1
    for (let i = 0; i < lists.length; i++) {
      let list = lists[i] as number
      while (list && (cells[list] as number) <= last) list = cells[list + 1] as number
      lists[i] = list
      const rule = cells[list] as number
      if (list && (lowest < 0 || rule < lowest)) lowest = rule
    }
    return lowest
  }
}

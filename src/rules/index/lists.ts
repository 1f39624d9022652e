export const listOfOne = (rule: number): number => ~rule

/**
 * Many ascending lists of rule numbers, each known by one integer: 0 is the empty list, `~n` holds
 * just rule n, and any other is a position in one array. An array each would cost far more memory.
 */
export class Lists {
  /** Pairs: a rule's number, and the rest of its list. */
  readonly #cells: number[] = [0, 0]

  prepend(rule: number, list: number): number {
    return list === 0 ? listOfOne(rule) : this.#cells.push(rule, list) - 2
  }

  /** The lowest number above `last` in any of the lists, or -1. Moves the lists up to there. */
  first(lists: number[], last: number): number {
    const cells = this.#cells
    let lowest = -1
    for (let i = 0; i < lists.length; i++) {
      let list = lists[i] as number
      while (list > 0 && (cells[list] as number) <= last) list = cells[list + 1] as number
      lists[i] = list
      const rule = list > 0 ? (cells[list] as number) : ~list
      if (rule > last && (lowest < 0 || rule < lowest)) lowest = rule
    }
    return lowest
  }
}

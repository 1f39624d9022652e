// What a condition tells the index. The index only ever leaves out rules that cannot fit.
import type { Scope } from '../scope.ts'

/** Respells a canonical path, for conditions that take several spellings for one. */
export type Reading = (path: string) => string

/** Text of a canonical path, or of a reading of it. */
export interface Key {
  /**
   * `whole` is the path, with or without trailing slashes. In a `start`, WILDCARD stands for the
   * rest of a segment.
   */
  place: 'whole' | 'start' | 'anywhere'
  text: string
  ignoresCase?: boolean
  reading?: Reading
}

/** Every path that fits the condition has at least one of these keys. */
export type Clue = readonly Key[]

/** A part of a request other than its path, by which rules are kept apart. */
export type Facet = (scope: Scope) => Iterable<string>

/** The condition fits only requests for which the facet gives this value, or one of these. */
export interface Shelving {
  facet: Facet
  value: string | readonly string[]
}

/** The clues of a choice, given those of each branch. Any branch may be the one that fits. */
export function eitherOf(cluesByBranch: (readonly Clue[])[]): Clue[] {
  if (cluesByBranch.some((clues) => clues.length === 0)) return []
  const count = cluesByBranch.reduce((most, clues) => Math.max(most, clues.length), 0)
  return Array.from({ length: count }, (_, i) =>
    cluesByBranch.flatMap((clues) => clues[i % clues.length] as Clue),
  )
}

/** The shelvings of a choice: those facets that every branch has. */
export function sharedBy(shelvingsByBranch: (readonly Shelving[])[]): Shelving[] {
  return (shelvingsByBranch[0] ?? []).flatMap(({ facet }) => {
    const values = shelvingsByBranch.map((own) => own.find((it) => it.facet === facet)?.value)
    return values.includes(undefined) ? [] : { facet, value: values.flat() as string[] }
  })
}

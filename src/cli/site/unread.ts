// Describes what was left out when a site was loaded, for the last lines of a command. A result is
// true only of what was read.
import { displaySource } from './rules/source.ts'
import type { Site } from './types.ts'

/** Splits a site's summary into what was found, and the notes on what was chosen or left out. */
export function splitSummary({ summary, layout }: Site): { found: string[]; notes: string[] } {
  const notes = layout?.notes ?? []
  return { found: summary.filter((line) => !notes.includes(line)), notes }
}

/** Names the lists whose rows were not loaded. */
export function describeUnreadLists({ layout }: Site): string[] {
  const names = layout?.unreadLists.map(displaySource).join(', ')
  return names ? [`Skipped ${names}, which could not be read as a list of redirects`] : []
}

/** Ends a note with a full stop, unless it has one. */
export const asSentence = (note: string): string => note.replace(/\.?$/, '.')

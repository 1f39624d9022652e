// Chooses the status of a suggested redirect. Browsers cache a permanent redirect, so a rule that
// replaces a temporary redirect must be temporary too.
import { type Hop, pageOf } from '../follow.ts'

export const PERMANENT = 301

const TEMPORARY_STATUSES = [302, 303, 307]

/** Returns the status for one rule that takes the place of a chain of redirects. */
export function statusToReplace(hops: Hop[]): number {
  const pages = hops.map(({ url }) => pageOf(new URL(url)))
  // A platform may add a final slash with a 307, which says nothing about the site's rule.
  const temporary = hops.find(
    ({ status }, index) => TEMPORARY_STATUSES.includes(status) && pages[index] !== pages[index + 1],
  )
  return temporary?.status ?? PERMANENT
}

// Groups lost URLs by folder for the terminal and the HTML report. A migration mostly loses whole
// folders, so a few headings say more than a long list.
import { addToList } from './add-to-list.ts'
import type { Miss } from './tally.ts'

export interface FolderGroup {
  /** Such as `In /docs/v1/`. It is undefined if the URLs have no folder worth naming. */
  heading: string | undefined
  misses: Miss[]
}

/** A larger group is split into its subfolders, where they have several URLs each. */
const MAX_UNSPLIT_SIZE = 20
const MAX_DEPTH = 8

/** Returns the groups with the most visits first. The URLs of a group keep their order. */
export function groupByFolder(misses: Miss[]): FolderGroup[] {
  const groups = [...splitAt(1, misses).values()].flatMap((group) => splitIfLarge(group, 2))
  const named = groups
    .filter((group) => group.length > 1)
    .map((group) => ({ heading: `In ${commonFolderOf(group)}`, misses: group }))
  if (named.every(({ heading }) => heading === 'In /')) return [{ heading: undefined, misses }]
  const singles = new Set(groups.filter((group) => group.length === 1).flat())
  const others = {
    heading: 'In various folders',
    misses: misses.filter((miss) => singles.has(miss)),
  }
  return [...named, others]
    .filter((group) => group.misses.length > 0)
    .sort((a, b) => sumVisits(b.misses) - sumVisits(a.misses))
}

export const sumVisits = (misses: Miss[]): number =>
  misses.reduce((sum, miss) => sum + miss.visits, 0)

function splitIfLarge(misses: Miss[], depth: number): Miss[][] {
  if (misses.length <= MAX_UNSPLIT_SIZE || depth > MAX_DEPTH) return [misses]
  const subgroups = [...splitAt(depth, misses).values()].filter((group) => group.length > 2)
  const taken = new Set(subgroups.flat())
  const rest = misses.filter((miss) => !taken.has(miss))
  const groups = subgroups.flatMap((group) => splitIfLarge(group, depth + 1))
  return rest.length > 0 ? [...groups, rest] : groups
}

function splitAt(depth: number, misses: Miss[]): Map<string, Miss[]> {
  const groups = new Map<string, Miss[]>()
  for (const miss of misses) {
    addToList(
      groups,
      foldersOf(miss)
        .slice(0, depth + 1)
        .join('/'),
      miss,
    )
  }
  return groups
}

function commonFolderOf(misses: Miss[]): string {
  const [first = [], ...others] = misses.map(foldersOf)
  const end = first.findIndex((name, index) => others.some((other) => other[index] !== name))
  return `${(end < 0 ? first : first.slice(0, end)).join('/')}/`
}

/** Returns the URL's origin, which is empty for a path, and then the folders of its path. */
function foldersOf({ url }: Miss): string[] {
  const [, origin = '', path = ''] = /^(\w+:\/\/[^/]*)?([^?#]*)/.exec(url) ?? []
  return [origin, ...path.split('/').slice(1, -1)]
}

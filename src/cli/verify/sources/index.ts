// Chooses where the old URLs come from: a LIST, an old build (old-build.ts), git's history (since.ts),
// or the links in the site's own pages (links.ts). git.ts runs git, and html.ts reads pages.
import { fail } from '../../errors.ts'
import type { Flags } from '../../options.ts'
import { isFolder } from '../../paths.ts'
import type { ListEntry, ListReading } from '../list-entry.ts'
import { readEntries } from '../lists/index.ts'
import { displayName } from '../lists/read-file.ts'
import { requirePages } from '../site-pages.ts'
import type { Target } from '../target.ts'
import { readSiteLinks } from './links.ts'
import { readOldBuild } from './old-build.ts'
import { readFilesSince } from './since.ts'

export interface UrlSource {
  /** How the result and messages name the source. */
  name: string
  /** Yields the old URLs, and reports its format and the lines that it skips to `reading`. */
  read(reading: ListReading, target: Target): AsyncGenerator<ListEntry>
}

/** The flags that say how to read a LIST. */
const LIST_FLAGS = ['all', 'columns', 'encoding'] as const

export function openList(list: string): UrlSource {
  if (/^https?:\/\//.test(list)) fail(`LIST must be a local file. Download ${list} first`)
  return {
    name: displayName(list),
    read: (reading, { pages }) =>
      isFolder(list) ? readOldBuild(list, pages, reading) : readEntries(list, reading),
  }
}

/** Returns the source that a flag names in place of LIST, if any does. */
export function openSourceFlag(flags: Flags): UrlSource | undefined {
  const { since, links } = flags
  if (!since && !links) return undefined
  if (since && links) fail('--since and --links each take the place of LIST. Give only one of them')
  const listFlag = LIST_FLAGS.find((name) => flags[name])
  if (listFlag)
    fail(`--${listFlag} describes a LIST. With --${since ? 'since' : 'links'}, leave it out`)
  if (!since) {
    return {
      name: "the site's HTML",
      read: (reading, { pages }) => readSiteLinks(requirePages(pages, '--links'), reading),
    }
  }
  return {
    name: `git's history since ${since}`,
    read: (reading, { pages }) => readFilesSince(since, requirePages(pages, '--since'), reading),
  }
}

// Sets up what `verify` tests the old URLs against: either a running server (`--origin`), or a site
// that is loaded from a folder or a module and run in this process.

import { resolve } from 'node:path'
import { findDroppedRules } from '../check/platform-limits.ts'
import { fail } from '../errors.ts'
import { captureLogs, goOffline } from '../offline.ts'
import { type Flags, parseIntegerFlag } from '../options.ts'
import { displayPath, isFolder } from '../paths.ts'
import { openSite } from '../site/index.ts'
import { findListFiles } from '../site/layout/lists.ts'
import { inputsOf } from '../site/rules/source.ts'
import type { Layout, Site } from '../site/types.ts'
import { formatCount } from '../terminal.ts'
import { createAppRequester } from './app-requester.ts'
import { createHttpRequester } from './http-requester.ts'
import type { Requester } from './requesters.ts'
import { SitePages } from './site-pages.ts'

export interface Target {
  requester: Requester
  /** The site's published files, if they are known. */
  pages: SitePages | undefined
  /** How the result names the target: the server's origin, or the files that make up the site. */
  name: string
  /** Reasons why the result may differ from what the deployed site does. */
  notes: string[]
}

/** Targets the server at `origin`. The local site is opened only for a flag that needs its files. */
export async function openServerTarget(
  origin: string,
  flags: Flags,
  lists: string[],
  path: string | undefined,
): Promise<Target> {
  const needsFiles = flags.since ?? flags.links ?? flags.suggest
  if (!needsFiles && (path ?? flags.files ?? flags.dialect ?? flags.app)) {
    fail('--origin tests a running server, so leave out PATH, --app, --files and --dialect')
  }
  const concurrency = parseIntegerFlag(flags, 'concurrency', { fallback: 8, min: 1, max: 64 })
  const timeoutMs = parseIntegerFlag(flags, 'timeout', { fallback: 10_000, min: 1, max: 600_000 })
  const hostNames = flags.host ?? []
  const notes: string[] = []
  const onNote = (note: string): void => void notes.push(note)
  const requester = createHttpRequester(origin, { hostNames, concurrency, timeoutMs, onNote })
  const pages = needsFiles
    ? SitePages.of(await openLocalSite(flags, findListUnderTest(lists, path), path), requester)
    : undefined
  return { requester, pages, name: requester.origin, notes }
}

/**
 * Loads the site at `path`, with `fetch` replaced so that its code sends nothing to an upstream.
 * `lists` are the files with the old URLs, if they come from files.
 */
export async function openSiteTarget(flags: Flags, lists: string[], path = '.'): Promise<Target> {
  if (flags.concurrency ?? flags.timeout) {
    fail('--concurrency and --timeout are for --origin. Add --origin, or leave them out')
  }
  goOffline()
  const list = findListUnderTest(lists, path)
  const site = await openLocalSite(flags, list, path)
  captureLogs()
  const notes = listCaveats(site)
  // A single rule file is tested without the lists that stand beside it.
  if (list && site.layout && (isFolder(path) || site.layout.settings.path)) {
    notes.push(...describeOwnList(site.layout, resolve(list)))
  }
  const requester = createAppRequester(site, flags.host ?? [])
  return {
    requester,
    pages: SitePages.of(site, requester),
    name: describeSite(site, path),
    notes,
  }
}

/** Of several lists, the one that matters to the site is one that could supply its redirects. */
function findListUnderTest(lists: string[], path = '.'): string | undefined {
  const ownLists = lists.length > 1 && isFolder(path) ? findListFiles(resolve(path)) : []
  return lists.find((list) => ownLists.includes(resolve(list))) ?? lists[0]
}

function openLocalSite(flags: Flags, list: string | undefined, path = '.'): Promise<Site> {
  // Here `--columns` describes the list of old URLs, and not a CSV file of the site's redirects.
  // `--links` visits every page of a site of any size, so it keeps no list of the files.
  const namesOnly = flags.links ? 'on-disk' : 'listed'
  return openSite(path, { ...flags, columns: undefined }, { namesOnly, listUnderTest: list })
}

function listCaveats({ layout, invalidRules }: Site): string[] {
  const notes = [...(layout?.notes ?? [])]
  const [dropped] = layout ? findDroppedRules(layout) : []
  if (dropped) {
    notes.push(
      `Rules that ${layout?.platform} drops count here, such as ${dropped.file}:${dropped.line ?? 1}: see preroute check`,
    )
  }
  if (invalidRules.length > 0) {
    notes.push(`${formatCount(invalidRules.length, 'rule')} did not load: see preroute check`)
  }
  if (layout && !layout.published) {
    notes.push('Without a published folder, it is not known which pages exist. Add --files DIR')
  }
  if (layout?.published && layout.serverCode) {
    notes.push(`Where no file is, ${layout.serverCode} may answer. Use --origin to ask it`)
  }
  return notes
}

/** Returns a note if the list under test is also one of the site's lists of redirects. */
function describeOwnList({ root, sources, unreadLists }: Layout, list: string): string[] {
  const name = displayPath(list)
  if (sources.flatMap(inputsOf).includes(list)) {
    return [
      `${name} also supplies the site's redirects, so its rows were tested against themselves`,
    ]
  }
  const isList =
    findListFiles(root).includes(list) && !unreadLists.some(({ path }) => path === list)
  if (!isList || sources.some(({ format }) => format === 'csv')) return []
  return [
    `${name} is one of the site's lists of redirects. No list was loaded, so that only the site's other rules were tested. To include the lists, run preroute verify - < ${name}`,
  ]
}

/** Lists the site's rule files, published folder and app. A lone module is named by its path. */
function describeSite({ layout }: Site, path: string): string {
  if (!layout) return displayPath(path)
  const ruleFiles = new Set(layout.sources.map((source) => source.path))
  return [...ruleFiles, layout.published, layout.settings.app]
    .flatMap((file) => file ?? [])
    .map((file) => displayPath(file))
    .join(', ')
}

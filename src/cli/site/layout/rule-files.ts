// Finds the rule files of a site's folder: lists of redirects, the platform's config, and
// `_redirects` and `_headers`. A file that looks like a rule file but is not used gets a note.
import { dirname, join } from 'node:path'
import { displayPath, isFile } from '../../paths.ts'
import { WORKBOOK_EXTENSION } from '../../workbook/index.ts'
import { CADDYFILE, describeStaleJson } from '../config/caddyfile.ts'
import { inputsOf } from '../rules/source.ts'
import { type Layout, PLATFORMS, type RuleSource } from '../types.ts'
import { findServerSource } from '../web-server/index.ts'
import { prepareConfig } from './config-source.ts'
import { findListFiles, readListFiles } from './lists.ts'
import { askNetlifyOrCloudflare, findRuleConfig, readsUnderscoreFiles } from './platform.ts'
import { findUnderscoreFiles, isUnderscoreFormat } from './underscore-files.ts'

/** The part of a layout that is known before the rule files are. */
type KnownLayout = Omit<Layout, keyof RuleFiles | 'codeFolders' | 'serving' | 'watched'>
type RuleFiles = Pick<Layout, 'sources' | 'unreadLists' | 'ruleFiles' | 'notes'>

export async function findRuleFiles(
  site: KnownLayout,
  listUnderTest: string | undefined,
): Promise<RuleFiles> {
  const { root, platform, settings } = site
  const notes: string[] = []
  const underscoreFiles = findUnderscoreFiles(site, notes)
  if (!platform && underscoreFiles[0]) askNetlifyOrCloudflare(underscoreFiles[0].path)

  const config = platform && findRuleConfig(root, platform)
  const platformFiles = config ? [prepareConfig(config)] : []
  const serverSource = findServerSource(site)
  if (serverSource) platformFiles.push(serverSource)
  notes.push(...(serverSource?.server?.notes ?? []))
  if (readsUnderscoreFiles(platform)) platformFiles.push(...underscoreFiles)
  if (config?.format === 'caddy') notes.push(...notesAboutCaddyfile(config, root))

  // A file of Vercel's bulk redirects may be named like a list, but has other defaults.
  const platformInputs = platformFiles.flatMap(inputsOf)
  const listFiles = findListFiles(root)
  const found = await readListFiles(listFiles, settings, platformInputs)
  const { lists, unreadLists } = found
  notes.push(...found.notes)
  const publishedLists =
    site.published && site.published !== root ? findListFiles(site.published) : []
  for (const path of publishedLists.filter((path) => !platformInputs.includes(path))) {
    notes.push(
      `${displayPath(path)} is published as a file, and is not read. If it is a list of redirects, move it to ${displayPath(root)}`,
    )
  }

  const allConfigs = PLATFORMS.flatMap((name) => findRuleConfig(root, name) ?? [])
  for (const { path } of [...allConfigs, ...underscoreFiles]) {
    if (!platformFiles.some((file) => file.path === path))
      notes.push(`${displayPath(path)} is left out, because ${platform} does not read it`)
  }
  for (const file of platformFiles) {
    if (!isMissedByPlatform(file, site)) continue
    notes.push(
      `${displayPath(file.path)} is used by this command, but ${platform} will not see it unless the build copies it into ${displayPath(site.published as string)}`,
    )
  }

  // A list that `verify` tests against itself always passes. So if the list under test is one of
  // the site's lists, no list is loaded, unless the site has no other rules.
  const skipsLists = platformFiles.length > 0 && lists.some(({ path }) => path === listUnderTest)
  const sources = skipsLists ? platformFiles : [...lists, ...platformFiles]
  const workbooks = listFiles.filter((path) => WORKBOOK_EXTENSION.test(path))
  return { sources, unreadLists, ruleFiles: [...sources.flatMap(inputsOf), ...workbooks], notes }
}

/** Caddy's JSON is read in preference to a Caddyfile, since that needs no Caddy. It may be stale. */
function notesAboutCaddyfile({ path }: RuleSource, root: string): string[] {
  const caddyfile = join(root, CADDYFILE)
  const note = path !== caddyfile && isFile(caddyfile) && describeStaleJson(path, caddyfile)
  return note ? [note] : []
}

/**
 * Whether this is a `_redirects` or `_headers` file in a folder where the platform will not look.
 */
function isMissedByPlatform(
  { format, path }: RuleSource,
  { platform, published, serverCode, base, settings }: KnownLayout,
): boolean {
  // With preroute.json, `preroute build` deploys the file from wherever it was found.
  if (settings.path || !published || !isUnderscoreFormat(format)) return false
  if (isFile(join(published, format))) return false
  // Netlify also reads the file in its base folder. On Cloudflare, a Worker may import the file.
  return platform === 'netlify' ? dirname(path) !== base : serverCode === undefined
}

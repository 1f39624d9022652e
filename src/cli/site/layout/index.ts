// Detects the layout of a site: its platform, its published folder and its rule files. No rule is
// loaded yet. Start at `detectFolderLayout`; single-file.ts does the same job for one rule file.
import { join } from 'node:path'
import { displayPath, statsOf } from '../../paths.ts'
import {
  PLATFORM_MARKERS,
  type PlatformConfig,
  readPlatformConfig,
} from '../config/platform-config.ts'
import { SETTINGS_FILE, type Settings } from '../config/settings.ts'
import { watchedPathsOf } from '../rules/source.ts'
import type { Layout, Platform } from '../types.ts'
import { isWebServer } from '../web-server/detect.ts'
import { listPublishedFolders } from '../web-server/htaccess.ts'
import { defaultFunctionFolders } from './functions.ts'
import { checkOneVercelConfig, detectFolderPlatform } from './platform.ts'
import { findPublishedFolder } from './published-folder.ts'
import { findRuleFiles } from './rule-files.ts'
import { possibleUnderscorePaths } from './underscore-files.ts'

// The markers that are files, such as `netlify.toml`. The others are folders, such as `.netlify`.
const CONFIG_NAMES = Object.values(PLATFORM_MARKERS)
  .flat()
  .filter((name) => /\w\./.test(name))

/**
 * Detects the layout of the site in the folder `root`.
 * @param listUnderTest The absolute path of the list of URLs that `verify` is testing, if any.
 */
export async function detectFolderLayout(
  root: string,
  settings: Settings,
  listUnderTest?: string,
): Promise<Layout> {
  const platform = detectFolderPlatform(root, settings)
  if (platform === 'vercel') checkOneVercelConfig(root, settings)
  const config = readPlatformConfig(root, platform)
  const { base = root } = config
  const server = isWebServer(platform) ? platform : undefined
  const { published, unbuilt } = findPublishedFolder(root, config, settings, server)
  // Once a site has preroute.json, the platform's functions no longer run. Only the app does.
  const serverCode = settings.path ? undefined : (config.serverCode ?? findPagesWorker(published))

  const site = { root, base, settings, platform, published, unbuilt, serverCode }
  const { sources, unreadLists, ruleFiles, notes } = await findRuleFiles(site, listUnderTest)
  return {
    ...site,
    sources,
    unreadLists,
    ruleFiles,
    codeFolders: [...defaultFunctionFolders(base, platform), ...(config.codeFolders ?? [])],
    serving: servingOptions(platform, config, settings),
    watched: [
      root,
      join(root, SETTINGS_FILE),
      ...sources.flatMap(watchedPathsOf),
      ...(server && published ? listPublishedFolders(published, settings) : []),
      ...unreadLists.map(({ path }) => path),
      ...CONFIG_NAMES.map((name) => join(root, name)),
      ...possibleUnderscorePaths(base, published),
    ],
    notes: unbuilt ? [unbuiltNote(unbuilt, settings), ...notes] : notes,
  }
}

/** Cloudflare Pages runs a `_worker.js` in the published folder as the site's server code. */
const findPagesWorker = (published: string | undefined): string | undefined =>
  published && statsOf(join(published, '_worker.js')) ? '_worker.js' : undefined

const unbuiltNote = (folder: string, { files }: Settings): string =>
  files
    ? `The published folder ${displayPath(folder)} does not exist yet`
    : `The config publishes ${displayPath(folder)}, which is not built yet`

/** Chooses the options for `serveFiles`. The settings override the platform's config. */
function servingOptions(
  platform: Platform | undefined,
  config: PlatformConfig,
  settings: Settings,
): Layout['serving'] {
  // Such a config finds the file for a URL itself.
  if (isWebServer(platform))
    return { html: settings.html ?? 'none', notFound: settings.notFound ?? 'none' }
  const isPages = settings.platform === 'cloudflare-pages' || config.isPages
  const filePlatform = isPages ? 'cloudflare-pages' : platform
  const defaultHtml = filePlatform ? undefined : 'lenient'
  // This page is sent for a missing file unless the config's `handle_errors` has a response.
  const defaultNotFound = filePlatform === 'caddy' ? '404-page' : undefined
  return {
    platform: filePlatform,
    html: settings.html ?? config.serving?.html ?? defaultHtml,
    notFound: settings.notFound ?? config.serving?.notFound ?? defaultNotFound,
  }
}

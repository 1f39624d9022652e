// Detects which platform a site's rules were written for. If the site's files do not settle that,
// the command stops and asks for `--dialect`.
import { basename, dirname, join } from 'node:path'
import type { Format } from '../../../site/rules.ts'
import { DetectionError, fail } from '../../errors.ts'
import { displayPath, isFile, statsOf } from '../../paths.ts'
import { CADDYFILE } from '../config/caddyfile.ts'
import { findMarker, readPlatformConfig } from '../config/platform-config.ts'
import type { Settings } from '../config/settings.ts'
import { isConvertedVercelConfig, VERCEL_CONFIGS } from '../config/vercel.ts'
import { PLATFORMS, type Platform, type RuleSource } from '../types.ts'
import {
  isWebServer,
  listServerConfigs,
  serverOfFile,
  type WebServer,
} from '../web-server/detect.ts'
import { guessDocumentRoot } from '../web-server/document-root.ts'
import { findHtaccessFiles, findSourceHtaccess } from '../web-server/htaccess.ts'
import { findPublishedFolder } from './published-folder.ts'
import { possibleUnderscorePaths } from './underscore-files.ts'

/** The platforms that read `_redirects` and `_headers`. */
const UNDERSCORE_PLATFORMS: readonly Platform[] = ['netlify', 'cloudflare']

/** The format of each config that holds rules. wrangler's config holds none. */
const CONFIG_FORMATS: Partial<Record<Platform, Format>> = {
  netlify: 'netlify.toml',
  vercel: 'vercel.json',
  caddy: 'caddy',
}

/** Detects the platform of a site's folder. Returns undefined if nothing points to a platform. */
export function detectFolderPlatform(root: string, settings: Settings): Platform | undefined {
  const chosen = platformFromSettings(settings)
  if (settings.config && chosen && !isWebServer(chosen))
    fail(
      `A config can be named only for apache or nginx, not for ${chosen}. Leave out --config, or "config" in preroute.json`,
    )
  if (chosen) return chosen
  if (settings.config) return (isFile(settings.config) && serverOfFile(settings.config)) || 'nginx'
  // A Caddyfile is often only for local development, so it does not compete with a platform's files.
  const withRuleConfig = PLATFORMS.filter((platform) => {
    const config = findRuleConfig(root, platform)
    return config && basename(config.path) !== CADDYFILE
  })
  if (withRuleConfig.length === 0)
    return choosePlatform(root, PLATFORMS) ?? detectWebServer(root, settings)
  // A site that is moving to Workers has wrangler's config beside its old config. Cloudflare is a
  // candidate only if there is a `_redirects` or `_headers` file for it to read.
  const published = settings.files ?? readPlatformConfig(root, 'cloudflare').published
  const hasUnderscoreFile = possibleUnderscorePaths(root, published).some(isFile)
  return choosePlatform(root, hasUnderscoreFile ? PLATFORMS : withRuleConfig)
}

/** Many projects keep a server's config beside a platform's files, so this is tried last. */
function detectWebServer(root: string, settings: Settings): WebServer | undefined {
  // A site that was set up without a platform finds its pages in another way, and must go on doing so.
  const { path, upstreams, env, includes } = settings
  if (path && !(upstreams ?? env ?? includes ?? settings.root)) return undefined
  if (possibleUnderscorePaths(root, settings.files ?? undefined).some(isFile)) return undefined

  const [nginxConfig] = listServerConfigs(root, 'nginx')
  const apacheFile = listServerConfigs(root, 'apache')[0] ?? findSourceHtaccess(root)
  if (nginxConfig && apacheFile) {
    const files = `${displayPath(apacheFile)} and ${displayPath(nginxConfig)}`
    askForDialect(`${files} are for different servers`, ['apache', 'nginx'])
  }
  if (nginxConfig) return 'nginx'
  if (apacheFile) return 'apache'
  const folder = findPublishedFolder(root, {}, settings).published ?? guessDocumentRoot(root)
  if (!folder || possibleUnderscorePaths(root, folder).some(isFile)) return undefined
  return findHtaccessFiles(folder, settings).size > 0 ? 'apache' : undefined
}

// Enough for a rule file in a folder such as `docs/public` of its site.
const MAX_LEVELS_UP = 3

/**
 * Detects the platform of a lone `_redirects` or `_headers` file from the nearest config above it.
 */
export function detectFilePlatform(path: string): Platform {
  let folder = dirname(path)
  for (let level = 0; level <= MAX_LEVELS_UP; level++) {
    const platform = choosePlatform(folder, UNDERSCORE_PLATFORMS)
    if (platform) return platform
    if (statsOf(join(folder, '.git'))) break
    folder = dirname(folder)
  }
  return askNetlifyOrCloudflare(path)
}

/** Returns the platform that the user chose. Pages has the same rule files as Workers. */
export const platformFromSettings = ({ platform }: Settings): Platform | undefined =>
  platform === 'cloudflare-pages' ? 'cloudflare' : platform

export const readsUnderscoreFiles = (platform: Platform | undefined): boolean =>
  platform !== undefined && UNDERSCORE_PLATFORMS.includes(platform)

/** Finds the platform's config file in `root`, if that platform keeps rules in its config. */
export function findRuleConfig(root: string, platform: Platform): RuleSource | undefined {
  const format = CONFIG_FORMATS[platform]
  const path = findMarker(root, platform)
  return format && path && isFile(path) ? { format, path } : undefined
}

/** Returns the candidate that has a marker in the folder, and asks if several have one. */
function choosePlatform(folder: string, candidates: readonly Platform[]): Platform | undefined {
  const marked = candidates.flatMap((platform) => {
    const marker = findMarker(folder, platform)
    return marker ? [{ platform, marker }] : []
  })
  const bestRank = Math.min(...marked.map(({ marker }) => rankOfMarker(marker)))
  const best = marked.filter(({ marker }) => rankOfMarker(marker) === bestRank)
  if (best.length > 1) {
    const markers = best.map(({ marker }) => displayPath(marker)).join(' and ')
    askForDialect(
      `${markers} are for different platforms`,
      best.map(({ platform }) => platform),
    )
  }
  return best[0]?.platform
}

/** Ranks the evidence for a platform. The lowest rank wins, and a tie makes the command ask. */
function rankOfMarker(path: string): number {
  const name = basename(path)
  if (name === CADDYFILE) return 3
  // A tool may have left a folder such as `.vercel`.
  if (!isFile(path)) return 2
  // A config that has to be converted or run is not chosen over one that is read as it is.
  return isConvertedVercelConfig(name) ? 1 : 0
}

/**
 * Stops the command if the folder has several Vercel configs, as Vercel does. A site that has left
 * Vercel may keep others beside `vercel.json`, and `will-not-move` reports them.
 */
export function checkOneVercelConfig(root: string, settings: Settings): void {
  const paths = VERCEL_CONFIGS.map((name) => join(root, name)).filter(isFile)
  if (paths.length <= 1 || (settings.path && isFile(join(root, 'vercel.json')))) return
  const names = paths.map((path) => displayPath(path)).join(' and ')
  fail(`Vercel refuses a project that has ${names}. Keep one config, or give one as PATH`)
}

/** Stops the command for a `_redirects` or `_headers` file whose platform is unknown. */
export const askNetlifyOrCloudflare = (path: string): never =>
  askForDialect(
    `Was ${displayPath(path)} written for Netlify or for Cloudflare? The two read it differently`,
    UNDERSCORE_PLATFORMS,
  )

/** Throws an error that names the flag. On a terminal, `init` turns that error into a question. */
function askForDialect(problem: string, platforms: readonly Platform[]): never {
  const flags = platforms.map((platform) => `--dialect ${platform}`).join(' or ')
  throw new DetectionError(`${problem}. Add ${flags}`, {
    flag: 'dialect',
    text: 'Which platform was this site written for?',
    choices: platforms.flatMap((name) =>
      name === 'cloudflare' ? [name, 'cloudflare-pages'] : name,
    ),
  })
}

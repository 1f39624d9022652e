// Makes the layout for a PATH that is a single rule file. Such a site has a published folder only
// if `--files` names one.
import { basename, dirname, join, resolve } from 'node:path'
import { decodeRuleFile } from '../../../formats/reading/rule-file.ts'
import type { Format } from '../../../site/rules.ts'
import { describeError, fail } from '../../errors.ts'
import type { Flags } from '../../options.ts'
import { displayPath, isFile, isWithin, readBytes } from '../../paths.ts'
import { WORKBOOK_EXTENSION } from '../../workbook/index.ts'
import { isCaddyfile } from '../config/caddyfile.ts'
import { parseConfigFile } from '../config/parse.ts'
import {
  resolveSettings,
  SETTINGS_FILE,
  type Settings,
  settingsFromFlags,
} from '../config/settings.ts'
import { VERCEL_CONFIGS } from '../config/vercel.ts'
import { inputsOf, watchedPathsOf } from '../rules/source.ts'
import type { Layout, Platform } from '../types.ts'
import { detectServerFormat, isServerFormat, isWebServer } from '../web-server/detect.ts'
import { readServerFile } from '../web-server/index.ts'
import { prepareConfig } from './config-source.ts'
import { readWorkbookLists } from './lists.ts'
import { detectFilePlatform, platformFromSettings, readsUnderscoreFiles } from './platform.ts'
import { resolveFilesFlag } from './published-folder.ts'
import { isUnderscoreFormat } from './underscore-files.ts'

/** The formats that only one platform reads. */
const PLATFORM_BY_FORMAT: Partial<Record<Format, Platform>> = {
  'netlify.toml': 'netlify',
  'vercel.json': 'vercel',
  caddy: 'caddy',
  htaccess: 'apache',
  apache: 'apache',
  nginx: 'nginx',
}

// Matches an indented `Name: value` line, which `_headers` has and `_redirects` never has.
const HEADER_LINE = /^[ \t]+[\w-]+:[ \t]/m

export async function detectFileLayout(path: string, flags: Flags): Promise<Layout> {
  const fromFlags = settingsFromFlags(flags)
  const chosen = platformFromSettings(fromFlags)
  const format = detectFormat(path, chosen)
  const { root, settings } = isServerFormat(format)
    ? withServerSettings(path, fromFlags)
    : { root: dirname(path), settings: fromFlags }
  const isUnderscoreFile = isUnderscoreFormat(format)
  const platform =
    PLATFORM_BY_FORMAT[format] ??
    chosen ??
    (isUnderscoreFile ? detectFilePlatform(path) : undefined)
  if ((chosen && chosen !== platform) || (isUnderscoreFile && !readsUnderscoreFiles(platform))) {
    fail(
      `${displayPath(path)} is in the ${format} format, which is not for --dialect ${chosen}. Correct the flag, or leave it out`,
    )
  }
  const workbook = WORKBOOK_EXTENSION.test(path)
    ? await readWorkbookLists(path, settings)
    : undefined
  const published = flags.files && resolveFilesFlag(flags.files)
  const source = isServerFormat(format)
    ? readServerFile({ format, path }, { root, published, settings })
    : undefined
  const sources = workbook?.lists ?? [source ?? prepareConfig({ format, path })]
  return {
    root: dirname(path),
    base: dirname(path),
    settings,
    isSingleFile: true,
    codeFolders: [],
    unreadLists: workbook?.unreadLists ?? [],
    ruleFiles: sources.flatMap(inputsOf),
    platform,
    sources,
    published,
    serving: servingOptions(settings.platform ?? platform),
    serverCode: undefined,
    watched: sources.flatMap(watchedPathsOf),
    notes: workbook?.notes ?? source?.server?.notes ?? [],
  }
}

/**
 * A server's config may not load without settings that have no flag. They are taken from a
 * preroute.json beside it, or in the working directory if the config is below that.
 */
function withServerSettings(path: string, fromFlags: Settings): Pick<Layout, 'root' | 'settings'> {
  const project = [dirname(path), resolve()].find(
    (folder) => isWithin(path, folder) && isFile(join(folder, SETTINGS_FILE)),
  )
  if (!project) return { root: dirname(path), settings: fromFlags }
  const { root, port, env, upstreams, includes, host } = resolveSettings(project, {})
  return { root: project, settings: { ...fromFlags, root, port, env, upstreams, includes, host } }
}

function servingOptions(platform: Settings['platform']): Layout['serving'] {
  if (isWebServer(platform)) return { html: 'none', notFound: 'none' }
  return platform ? { platform } : { html: 'lenient' }
}

/** Detects the file's format from its name, and where that is not enough, from its contents. */
function detectFormat(path: string, chosen: Platform | undefined): Format {
  const name = basename(path).toLowerCase()
  if (name === '_redirects' || name === '_headers') return name
  if (VERCEL_CONFIGS.includes(name)) return 'vercel.json'
  if (isCaddyfile(path)) return 'caddy'
  if (/^(?:wrangler|package)\./.test(name))
    fail(`${displayPath(path)} has no rules. Give its folder as PATH instead`)
  if (/\.[ct]sv$/.test(name) || WORKBOOK_EXTENSION.test(name)) return 'csv'
  if (name.endsWith('.toml')) return chosen === 'vercel' ? 'vercel.json' : 'netlify.toml'
  if (name.endsWith('.json')) {
    const isCaddy = chosen ? chosen === 'caddy' : isCaddyConfig(parseConfigFile(path))
    return isCaddy ? 'caddy' : 'vercel.json'
  }
  const mayBeForServer = !chosen || isWebServer(chosen) || /\.(?:htaccess|conf)$/.test(name)
  const serverFormat =
    mayBeForServer && detectServerFormat(path, isWebServer(chosen) ? chosen : undefined)
  if (serverFormat) return serverFormat
  try {
    return HEADER_LINE.test(decodeRuleFile(readBytes(path), 'rule')) ? '_headers' : '_redirects'
  } catch (error) {
    return fail(`${displayPath(path)} is not a rule file: ${describeError(error)}`)
  }
}

/**
 * Tells Caddy's JSON from Vercel's. Both may have `routes`, but only Caddy's `handle` is a list.
 */
function isCaddyConfig(data: unknown): boolean {
  const { apps, listen, routes } = Object(data)
  const hasHandlers = Array.isArray(routes) && routes.some((route) => Array.isArray(route?.handle))
  return Array.isArray(data) || Boolean(apps || listen) || hasHandlers
}

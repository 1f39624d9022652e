// Reads what a platform's config says about a site apart from its rules: which folder is published,
// how files are served, and whether there is server code.
import { dirname, join, resolve } from 'node:path'
import type { ServeFilesOptions } from '../../../files/serve.ts'
import { isFile, isWithin, statsOf } from '../../paths.ts'
import type { Platform } from '../types.ts'
import { CADDYFILE } from './caddyfile.ts'
import { getString, parseConfigFile } from './parse.ts'
import { VERCEL_CONFIGS } from './vercel.ts'
import { deploysPreroute, WRANGLER_CONFIGS } from './wrangler.ts'

/** The settings of any platform, in one shape. All folders are absolute paths. */
export interface PlatformConfig {
  /** The folder of the site's sources, if the config names one that exists. */
  base?: string
  /** The published folder, which may not exist yet. */
  published?: string
  /** Whether wrangler's config is for Cloudflare Pages rather than Workers. */
  isPages?: boolean
  /** The settings that override how the platform finds files. */
  serving?: ServeFilesOptions
  /** Names the site's server code for messages, as in `netlify/functions` or "a function". */
  serverCode?: string
  /** The folders that the config names for functions. */
  codeFolders?: string[]
  /** The entry of `codeFolders` that holds Netlify's edge functions. */
  edgeFolder?: string | undefined
}

/** The files and folders that show a site's platform. Each platform's config files come first. */
export const PLATFORM_MARKERS: Record<Platform, string[]> = {
  netlify: ['netlify.toml', '.netlify', 'netlify'],
  cloudflare: [...WRANGLER_CONFIGS, '.wrangler'],
  vercel: [...VERCEL_CONFIGS, '.vercel'],
  caddy: ['caddy.json', 'Caddyfile.json', CADDYFILE],
  // These two have no fixed place for a config. See ../web-server/detect.ts.
  apache: [],
  nginx: [],
}

/** The files and folders that show that a site has server code on that platform. */
const SERVER_CODE: Record<Platform, string[]> = {
  netlify: [
    'netlify/functions',
    'netlify/edge-functions',
    '.netlify/v1/functions',
    '.netlify/functions-internal',
  ],
  cloudflare: ['functions'],
  vercel: ['middleware.js', 'middleware.ts', '.vercel/output/functions'],
  caddy: [],
  apache: [],
  nginx: [],
}

/** The server output of Next.js and Nuxt, which render pages on any platform. */
export const FRAMEWORK_SERVER_CODE: string[] = ['.next/server', '.output/server']

/**
 * Reads the platform's config in `root`. A site without a config file may still have `serverCode`.
 */
export function readPlatformConfig(root: string, platform: Platform | undefined): PlatformConfig {
  if (!platform) return {}
  const marker = findMarker(root, platform)
  // Caddy's config has no such settings, and need not be JSON.
  const data = marker && isFile(marker) && platform !== 'caddy' ? parseConfigFile(marker) : {}
  const codeOnDisk = [...SERVER_CODE[platform], ...FRAMEWORK_SERVER_CODE].find((name) =>
    statsOf(join(root, name)),
  )

  switch (platform) {
    case 'netlify':
      return netlifyConfig(root, data, codeOnDisk)
    case 'vercel':
      return {
        published: resolveFolder(root, getString(data, 'outputDirectory')),
        serverCode: codeOnDisk ?? (isSet(Object(data).builds) ? 'a build' : undefined),
      }
    case 'cloudflare':
      return cloudflareConfig(root, data, codeOnDisk)
    default:
      return {}
  }
}

/** Returns the path of the first of the platform's markers that exists in `root`. */
export function findMarker(root: string, platform: Platform): string | undefined {
  // A wrangler config that deploys preroute does not mean that the rules were written for
  // Cloudflare.
  if (platform === 'cloudflare' && deploysPreroute(root)) return undefined
  return PLATFORM_MARKERS[platform].map((name) => join(root, name)).find(statsOf)
}

/** Whether a setting has a value. An empty list or text declares nothing. */
export const isSet = (value: unknown): boolean =>
  Array.isArray(value) ? value.length > 0 : Boolean(value)

/** Resolves a folder that a config names. A leading slash means `parent`, not the disk's root. */
const resolveFolder = (parent: string, name: string | undefined): string | undefined =>
  name === undefined ? undefined : resolve(join(parent, name))

function netlifyConfig(root: string, data: unknown, codeOnDisk?: string): PlatformConfig {
  const buildSetting = (name: string): string | undefined =>
    getString(data, 'context', 'production', name) ?? getString(data, 'build', name)
  const base = resolveFolder(root, buildSetting('base'))

  const { build, functions, edge_functions: edgeFunctions } = Object(data)
  // An empty name means that there is no such folder, and not that it is the site's own folder.
  const resolveCodeFolder = (name: unknown): string | undefined =>
    typeof name === 'string' && name ? resolve(base ?? root, name) : undefined
  const codeFolders = [functions?.directory, build?.functions, build?.edge_functions].flatMap(
    (name) => resolveCodeFolder(name) ?? [],
  )
  const hasFunctions = codeFolders.length > 0 || isSet(edgeFunctions)
  return {
    codeFolders,
    edgeFolder: resolveCodeFolder(build?.edge_functions),
    base: base && statsOf(base) ? base : undefined,
    published: resolveNetlifyPublish(root, base, buildSetting('publish')),
    serverCode: codeOnDisk ?? (hasFunctions ? 'a function' : undefined),
  }
}

/**
 * Resolves Netlify's `publish`, which normally starts at `base`. It starts at `root` in two cases:
 * an older config repeats the base (`base = "web"`, `publish = "web/dist"`), or the config file is
 * itself inside the base folder, so that `root/web` does not exist.
 */
function resolveNetlifyPublish(
  root: string,
  base: string | undefined,
  publish: string | undefined,
): string | undefined {
  const fromBase = resolveFolder(base ?? root, publish)
  const fromRoot = resolveFolder(root, publish)
  if (!base || !fromBase || !fromRoot || statsOf(fromBase)) return fromBase
  const mayStartAtRoot = !statsOf(base) || isWithin(fromRoot, base)
  return mayStartAtRoot && statsOf(fromRoot) ? fromRoot : fromBase
}

function cloudflareConfig(root: string, data: unknown, codeOnDisk?: string): PlatformConfig {
  const assets = getString(data, 'assets', 'directory')
  const serving = {
    html: getString(data, 'assets', 'html_handling'),
    // A Worker's assets have no 404 page unless the config asks for it.
    notFound: getString(data, 'assets', 'not_found_handling') ?? (assets && 'none'),
  } as ServeFilesOptions
  const published = resolveFolder(root, assets ?? getString(data, 'pages_build_output_dir'))
  const isPages = !assets && published !== undefined
  return { serving, published, isPages, serverCode: getString(data, 'main') ?? codeOnDisk }
}

// Enough for a site in `apps/docs/site` of its repository.
const MAX_LEVELS_UP = 3

/**
 * For a site in a monorepo, finds the `netlify.toml` in a parent folder whose `base` is `root`.
 * The search ends at the nearest `netlify.toml`, or at the top of the git repository.
 */
export function findParentNetlifyConfig(root: string): string | undefined {
  if (isFile(join(root, 'netlify.toml'))) return undefined
  let folder = root
  for (let level = 0; level < MAX_LEVELS_UP && !statsOf(join(folder, '.git')); level++) {
    folder = dirname(folder)
    const path = join(folder, 'netlify.toml')
    if (isFile(path)) return readPlatformConfig(folder, 'netlify').base === root ? path : undefined
  }
  return undefined
}

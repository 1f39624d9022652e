// Finds the code and configuration that only the site's old platform runs, such as edge middleware,
// functions and PHP pages (`will-not-move`). `preroute build` leaves them behind, so the user
// must be told.
import { readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { isPhpFile } from '../../formats/web-server/site-files.ts'
import { displayPath, isFile, isFolder, readText, statsOf } from '../paths.ts'
import { parseConfigFile } from '../site/config/parse.ts'
import {
  FRAMEWORK_SERVER_CODE,
  findParentNetlifyConfig,
  isSet,
  readPlatformConfig,
} from '../site/config/platform-config.ts'
import { VERCEL_CONFIGS } from '../site/config/vercel.ts'
import { listVercelBuilds } from '../site/layout/function-paths.ts'
import { possibleMiddlewarePaths } from '../site/layout/functions.ts'
import { readDependencies } from '../site/layout/generators.ts'
import type { Layout, Listing, LoadedSite, Platform, Problem } from '../site/types.ts'
import { listScripts } from '../site/web-server/upstreams.ts'
import { ADVICE, type CodeKind, NEED_ACCEPTING } from './platform-advice.ts'
import { passesPhpOn } from './upstreams.ts'

export interface PlatformCode {
  kind: CodeKind
  problem: Problem
  /** Losing this code could leave the site unguarded or lose URLs, so the user must accept it. */
  needsAccepting: boolean
}

/** A file or folder that is reported if it exists. */
interface Candidate {
  path: string
  kind: CodeKind
  /** The part of the file that is meant: a config's top-level key, or a workbook's sheet. */
  key?: string | undefined
}

const NETLIFY_EDGE_FOLDERS = [
  'netlify/edge-functions',
  '.netlify/edge-functions',
  '.netlify/v1/edge-functions',
]
const VERCEL_BUILD_OUTPUT = '.vercel/output/config.json'

/** A file named `_middleware.ts` or the like, in any folder. */
const PAGES_MIDDLEWARE = /(?:^|[\\/])_middleware\.\w+$/

/** @param listing The contents of the published folder, if the caller has listed it already. */
export function findPlatformCode(
  site: LoadedSite,
  listing: Listing | undefined = site.parts.publishing?.listing(),
): PlatformCode[] {
  const { layout, parts } = site
  const candidates = [
    ...listPlatformCandidates(layout),
    ...toCandidates('functions', layout.codeFolders),
    ...listFrameworkServers(layout),
    ...listUnreadConfigs(layout, listing),
    ...listUnservedScripts(site, listing),
    ...layout.unreadLists.map(
      ({ path, sheet }): Candidate => ({
        path,
        kind: sheet === undefined ? 'list' : 'sheet',
        key: sheet,
      }),
    ),
  ]
  // A file that the user's app imports does move, as part of the app.
  const leftBehind = candidates.filter(
    ({ path }) => statsOf(path) && !parts.appInputs.includes(path),
  )
  return removeDuplicates(leftBehind).map(({ path, kind, key }) => ({
    kind,
    needsAccepting: NEED_ACCEPTING.includes(kind),
    problem: {
      kind: 'will-not-move',
      ...ADVICE[kind],
      file: displayPath(path),
      line: undefined,
      rule: key,
    },
  }))
}

function listPlatformCandidates(layout: Layout): Candidate[] {
  const { base, platform } = layout
  // A site whose platform is not known may come from any of them.
  const mayBeFrom = (name: Platform): boolean => platform === undefined || platform === name
  const isNext = readDependencies(base).includes('next')
  const candidates: Candidate[] = []
  if (mayBeFrom('netlify')) candidates.push(...listNetlifyCandidates(layout))
  if (mayBeFrom('cloudflare')) candidates.push(...listPagesCandidates(layout))
  if (mayBeFrom('vercel') || isNext) {
    candidates.push(...toCandidates('middleware', possibleMiddlewarePaths(base, isNext)))
  }
  if (mayBeFrom('vercel')) candidates.push(...listVercelCandidates(layout))
  return candidates
}

function listNetlifyCandidates(layout: Layout): Candidate[] {
  const { root, base, platform } = layout
  const edgeFolders = NETLIFY_EDGE_FOLDERS.map((name) => join(base, name))
  const { edgeFolder } = readPlatformConfig(root, platform)
  if (edgeFolder) edgeFolders.push(edgeFolder)
  const middleware = [
    ...toCandidates('middleware', edgeFolders),
    ...findKey(layout, 'netlify.toml', 'edge_functions', 'middleware'),
  ]
  const outerConfig = findParentNetlifyConfig(root)
  return outerConfig ? [...middleware, { path: outerConfig, kind: 'config' }] : middleware
}

function listPagesCandidates({ root, base, published = root }: Layout): Candidate[] {
  const folder = join(base, 'functions')
  const names = isFolder(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : []
  const paths = names
    .filter((name) => PAGES_MIDDLEWARE.test(name))
    .map((name) => join(folder, name))
  return toCandidates('middleware', [...paths, join(published, '_worker.js')])
}

function listVercelCandidates(layout: Layout): Candidate[] {
  const configs = [...VERCEL_CONFIGS, VERCEL_BUILD_OUTPUT]
    .map((name) => join(layout.base, name))
    .filter((path) => !layout.sources.some((source) => source.path === path))
  const hasBuilds = listVercelBuilds(layout).length > 0
  return [
    ...toCandidates('config', configs),
    ...(hasBuilds ? findKey(layout, 'vercel.json', 'builds', 'functions') : []),
    ...findKey(layout, 'vercel.json', 'crons', 'schedule'),
  ]
}

function listFrameworkServers({ base, published = '' }: Layout): Candidate[] {
  // Next.js leaves `.next/server` behind even when it exports every page to `out`.
  if (basename(published) === 'out') return []
  return toCandidates(
    'framework',
    FRAMEWORK_SERVER_CODE.map((name) => join(base, name)),
  )
}

/** Finds the scripts that a web server would have run, apart from those that go to `upstreams.php`. */
function listUnservedScripts(site: LoadedSite, listing?: Listing): Candidate[] {
  const { root, published = root } = site.layout
  const hasPhp = passesPhpOn(site)
  const scripts = listScripts(listing).filter((name) => !(hasPhp && isPhpFile(name)))
  return toCandidates(
    'script',
    scripts.map((name) => join(published, name)),
  )
}

const ACCESS_DIRECTIVE = /^[ \t]*(?:Require|Deny|AuthType)[ \t]/im

/** Finds the configs of Apache and nginx that may guard the site, and yet are not read. */
function listUnreadConfigs(layout: Layout, listing?: Listing): Candidate[] {
  const { root, platform, published = root, ruleFiles, isSingleFile } = layout
  if (platform === 'apache' && !isSingleFile) {
    // This file is above the published folder. Usually it only leads there.
    const path = join(root, '.htaccess')
    const guards =
      isFile(path) && !ruleFiles.includes(path) && ACCESS_DIRECTIVE.test(readText(path))
    return guards ? [{ path, kind: 'config' }] : []
  }
  if (platform) return []
  // preroute.json names no platform, so the site is deployed without these.
  const configs = [...(listing?.leftOut.keys() ?? [])]
    .filter((name) => name.endsWith('/.htaccess'))
    .map((name) => join(published, name))
  return toCandidates('server-config', [...configs, join(root, 'nginx.conf')].filter(isFile))
}

/** Finds a top-level key in the site's config file of the given format, if the key is set. */
function findKey({ sources }: Layout, format: string, key: string, kind: CodeKind): Candidate[] {
  const path = sources.find((source) => source.format === format)?.path
  return path && isSet(Object(parseConfigFile(path))[key]) ? [{ path, kind, key }] : []
}

const toCandidates = (kind: CodeKind, paths: string[]): Candidate[] =>
  paths.map((path) => ({ path, kind }))

/**
 * Netlify's edge folder is listed as middleware and again as functions. The first kind wins, so it
 * needs accepting, and it is reported at the position of the last.
 */
function removeDuplicates(candidates: Candidate[]): Candidate[] {
  const distinct = new Map<string, Candidate>()
  for (const candidate of candidates) {
    const id = `${candidate.path} ${candidate.key}`
    const first = distinct.get(id) ?? candidate
    distinct.delete(id)
    distinct.set(id, first)
  }
  return [...distinct.values()]
}

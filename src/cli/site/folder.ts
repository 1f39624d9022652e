// Finds what a site's folder holds.
import { Buffer } from 'node:buffer'
import { join } from 'node:path'
import { mistake } from '../mistake.ts'
import type { Flags } from '../options.ts'
import { isFile, isFolder, namesIn, readBytes, shown, statsOf } from '../paths.ts'
import { type Config, configOf, SIGNS, signOf } from './configs.ts'
import { askWhose, platformIn, platformNamed, readsUnderscoreFiles } from './platform.ts'
import { givenFolder, usualFolder } from './published.ts'
import { type Format, type Layout, PLATFORMS, type Platform, type RuleSource } from './types.ts'

const UNDERSCORE_FILES = ['_headers', '_redirects'] as const
// Generators copy what is in these into the published folder.
const COPIED_FOLDERS = ['.', 'public', 'static', 'src', 'docs/public', 'website/static']
const LIST_NAME = /redirect.*\.[ct]sv$/i

const CONFIG_FORMATS: Partial<Record<Platform, Format>> = {
  netlify: 'netlify.toml',
  vercel: 'vercel.json',
  caddy: 'caddy',
}

/** The config, if it is a rule file too. */
function rulesInConfig(root: string, platform: Platform): RuleSource[] {
  const [format, path] = [CONFIG_FORMATS[platform], signOf(root, platform)]
  return format && path && isFile(path) ? [{ format, path }] : []
}

const isSame = (one: string, other: string): boolean =>
  Buffer.compare(readBytes(one), readBytes(other)) === 0

/** The published copy counts, but findings should lead to the one that people edit. */
function underscoreFile(name: Format, root: string, published: string | undefined): RuleSource[] {
  const built = published && join(published, name)
  const originals = COPIED_FOLDERS.map((folder) => join(root, folder, name)).filter(isFile)
  if (built && isFile(built))
    return [{ format: name, path: originals.find((it) => isSame(it, built)) ?? built }]
  if (originals.length > 1) {
    mistake(
      `${originals.map((it) => shown(it)).join(' or ')} may be the site's ${name}. Give one as PATH, or --files the folder that has it`,
    )
  }
  return originals.map((path) => ({ format: name, path }))
}

function publishedIn(
  root: string,
  { published }: Config,
  { files }: Flags,
  notes: string[],
): string | undefined {
  if (files) return givenFolder(files)
  if (!published) return usualFolder(root)
  if (isFolder(published)) return published
  notes.push(`The config publishes ${shown(published)}, which is not built yet`)
  return undefined
}

function platformOf(root: string, flags: Flags): Platform | undefined {
  const named = platformNamed(flags.dialect)
  if (named) return named
  const withRules = PLATFORMS.filter((platform) => rulesInConfig(root, platform).length > 0)
  if (withRules.length === 0) return platformIn(root, PLATFORMS)
  // A site that is moving to Workers has wrangler's config beside its old one. That is a doubt
  // only if there is a file which Cloudflare would read.
  const folders = [
    flags.files,
    configOf(root, 'cloudflare').published,
    ...COPIED_FOLDERS.map((it) => join(root, it)),
  ]
  const isShared = folders.some(
    (folder) => folder && UNDERSCORE_FILES.some((name) => isFile(join(folder, name))),
  )
  return platformIn(root, isShared ? PLATFORMS : withRules)
}

export function layoutOfFolder(root: string, flags: Flags, verified?: string): Layout {
  const notes: string[] = []
  const platform = platformOf(root, flags)
  const config = configOf(root, platform)
  const published = publishedIn(root, config, flags, notes)
  const underscored = UNDERSCORE_FILES.flatMap((name) => underscoreFile(name, root, published))
  if (!platform && underscored[0]) askWhose(underscored[0].path)

  const lists = namesIn(root)
    .filter((name) => LIST_NAME.test(name))
    .map((name) => join(root, name))
  const sources: RuleSource[] = [
    ...(platform ? rulesInConfig(root, platform) : []),
    ...(readsUnderscoreFiles(platform) ? underscored : []),
  ]
  // A list that is being verified would only agree with itself, unless it is all the site has.
  const ownLists = lists.filter(
    (path) => isFile(path) && (path !== verified || sources.length === 0),
  )
  sources.unshift(...ownLists.map((path): RuleSource => ({ format: 'csv', path })))
  for (const { path } of [...PLATFORMS.flatMap((it) => rulesInConfig(root, it)), ...underscored]) {
    if (!sources.some((it) => it.path === path))
      notes.push(`${shown(path)} is not for ${platform}, and is left out`)
  }
  if (!sources.some(({ format }) => format === 'caddy') && isFile(join(root, 'Caddyfile'))) {
    notes.push('To load the Caddyfile, run: caddy adapt --config Caddyfile --pretty > caddy.json')
  }
  const worker = published && statsOf(join(published, '_worker.js')) && '_worker.js'
  const watched = [
    root,
    ...sources.map(({ path }) => path),
    ...Object.values(SIGNS)
      .flat()
      .filter((name) => /\w\./.test(name))
      .map((name) => join(root, name)),
    ...[published ?? root, ...COPIED_FOLDERS.map((it) => join(root, it))].flatMap((folder) =>
      UNDERSCORE_FILES.map((name) => join(folder, name)),
    ),
  ]
  return {
    root,
    platform,
    sources,
    published,
    serving: config.serving,
    serverCode: config.serverCode ?? worker,
    watched,
    notes,
  }
}

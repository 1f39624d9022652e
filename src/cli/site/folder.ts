// Finds what a site's folder holds.
import { dirname, join } from 'node:path'
import { readList } from '../../pre/redirects-csv/list.ts'
import { mistake } from '../mistake.ts'
import { columnsIn, type Flags, inFlags } from '../options.ts'
import { isFile, isFolder, namesIn, readBytes, shown, statsOf } from '../paths.ts'
import { type Config, configOf, SIGNS, signOf } from './configs.ts'
import { askWhose, platformIn, platformNamed, readsUnderscoreFiles } from './platform.ts'
import { givenFolder, usualFolder } from './published.ts'
import { type Format, type Layout, PLATFORMS, type Platform, type RuleSource } from './types.ts'
import { placesOfUnderscored, underscoredIn } from './underscored.ts'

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

function publishedIn(
  root: string,
  { published, base }: Config,
  { files }: Flags,
  notes: string[],
): string | undefined {
  if (files) return givenFolder(files)
  if (!published) return usualFolder(base ?? root)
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
  const isShared = placesOfUnderscored(
    root,
    flags.files ?? configOf(root, 'cloudflare').published,
  ).some(isFile)
  return platformIn(root, isShared ? PLATFORMS : withRules)
}

/** Only the platform's own copy of a `_redirects` file does anything there. */
function undeployed(
  { format, path }: RuleSource,
  { platform, published, serverCode }: Layout,
  base: string,
): string | [] {
  const isRead = platform === 'netlify' ? dirname(path) === base : serverCode !== undefined
  if (!format.startsWith('_') || !published || isRead || isFile(join(published, format))) return []
  return `${shown(path)} counts here, but ${platform} will not see it unless the build copies it into ${shown(published)}`
}

/** A file's name says little, so one that is no list of redirects is only mentioned. */
function listsIn(root: string, flags: Flags, notes: string[]): RuleSource[] {
  const paths = namesIn(root)
    .filter((name) => LIST_NAME.test(name))
    .map((name) => join(root, name))
    .filter(isFile)
  return paths.flatMap((path): RuleSource | [] => {
    try {
      readList(readBytes(path), { columns: columnsIn(flags), onInvalid(): void {} }, () => {})
      return { format: 'csv', path }
    } catch (error) {
      if (!(error instanceof TypeError)) throw error
      notes.push(`${shown(path)} is left out. ${inFlags(error.message)}`)
      return []
    }
  })
}

export function layoutOfFolder(root: string, flags: Flags, verified?: string): Layout {
  const notes: string[] = []
  const platform = platformOf(root, flags)
  const config = configOf(root, platform)
  const { base = root } = config
  const published = publishedIn(root, config, flags, notes)
  const underscored = underscoredIn(base, published, notes)
  if (!platform && underscored[0]) askWhose(underscored[0].path)
  if (!platform && isFile(join(root, 'Caddyfile'))) {
    mistake(
      'A Caddyfile is read as JSON. First run: caddy adapt --config Caddyfile --pretty > caddy.json',
    )
  }

  const own = [
    ...(platform ? rulesInConfig(root, platform) : []),
    ...(readsUnderscoreFiles(platform) ? underscored : []),
  ]
  const lists = listsIn(root, flags, notes)
  // Lists would only agree with one of their kind, unless they are all the site has.
  const sources =
    own.length > 0 && lists.some(({ path }) => path === verified) ? own : [...lists, ...own]
  for (const { path } of [...PLATFORMS.flatMap((it) => rulesInConfig(root, it)), ...underscored]) {
    if (!own.some((it) => it.path === path))
      notes.push(`${shown(path)} is not for ${platform}, and is left out`)
  }
  const configs = Object.values(SIGNS)
    .flat()
    .filter((name) => /\w\./.test(name))
  const watched = [
    root,
    ...sources.map(({ path }) => path),
    ...configs.map((name) => join(root, name)),
    ...placesOfUnderscored(base, published),
  ]
  const worker = published && statsOf(join(published, '_worker.js')) && '_worker.js'
  // Cloudflare Pages takes a site without this page for a single-page app.
  const isApp = config.isPages && published && !isFile(join(published, '404.html'))
  const serving: Layout['serving'] = isApp
    ? { notFound: 'single-page-application' }
    : config.serving
  const layout = {
    root,
    platform,
    sources,
    published,
    serving,
    serverCode: config.serverCode ?? worker,
    watched,
    notes,
  }
  notes.push(...own.flatMap((source) => undeployed(source, layout, base)))
  return layout
}

// Loads the rules and the files that a layout names, and adds them to the user's app or to an empty
// Router. It uses the same functions as `.preroute/site.js`, so the commands test what is deployed.
import { Buffer } from 'node:buffer'
import { folderFiles } from '../../files/folder.ts'
import { foldersOf } from '../../files/listed.ts'
import type { Files } from '../../files/types.ts'
import { type CountryOption, countryReader } from '../../formats/rule-parts/country.ts'
import type { Upstreams } from '../../formats/upstreams/index.ts'
import { createListings, EMPTY_FILE } from '../../inspect/check/listings.ts'
import type { LayerContext } from '../../router/layer.ts'
import type { RuleOrigin } from '../../rules/rule.ts'
import type { SiteParts } from '../../site/assemble.ts'
import type { Step } from '../../steps/metadata.ts'
import { recordUpstream } from '../offline.ts'
import { displayPath } from '../paths.ts'
import { formatCount } from '../terminal.ts'
import type { Bundle } from './app/bundle.ts'
import { createRuleSearch } from './app/find-rule.ts'
import { assembleApp } from './app/index.ts'
import { listFunctionRoutes } from './layout/function-paths.ts'
import { platformUrlPrefixes } from './layout/functions.ts'
import { createPublishing } from './publishing/index.ts'
import { describeCaddySite } from './rules/caddy.ts'
import { loadRuleFiles } from './rules/index.ts'
import { createLocator } from './rules/locate.ts'
import { displaySource, withBulkFiles } from './rules/source.ts'
import type { Layout, LoadedRules, LoadedSite, Publishing, RuleSource, SiteUsage } from './types.ts'
import { listScripts, recordHandlers } from './web-server/upstreams.ts'

export interface LoadOptions {
  /** The user's app. Without it, the site is added to an empty Router. */
  bundle?: Bundle
  /**
   * Look up only the names of files, and give them no contents. `'listed'` lists the published folder
   * once, which is quicker. `'on-disk'` asks the disk each time, which takes no memory for each file.
   */
  namesOnly?: 'listed' | 'on-disk' | undefined
}

export async function loadSite(
  layout: Layout,
  { bundle, namesOnly }: LoadOptions = {},
): Promise<LoadedSite> {
  const { root, published, sources, serving, settings } = layout
  const appInputs = bundle?.inputs ?? []
  const publishing = published ? createPublishing(layout, published, appInputs) : undefined
  const server = sources.find((source) => source.server)?.server
  const listing = server && publishing?.listing()
  const filesOnDisk = publishing && publishedFiles(publishing)
  // A config asks which folders exist, and a build has only those with a published file.
  const folders = listing && foldersOf(listing.paths)
  if (filesOnDisk && folders) filesOnDisk.isFolder = (path) => folders.has(path)
  const files = filesOnDisk && namesOnly ? withoutContents(filesOnDisk, namesOnly) : filesOnDisk

  // The app passes its `country` option to `withSite` after the rules have loaded, so the rules get
  // a function that looks the option up on each call.
  let appOptions: CountryOption<never> = {}
  const country = (c: unknown): ReturnType<ReturnType<typeof countryReader>> =>
    countryReader(appOptions)(c as LayerContext)
  const locateInFile = createLocator()
  const loadOptions = { files, country, scripts: listScripts(listing), locate: locateInFile }
  let rules = loadRuleFiles(layout, loadOptions)
  let upstreams: Upstreams<never> = settings.upstreams ?? {}
  const caddyRules = rules.find(({ set }) => set.format === 'caddy')
  const caddy = caddyRules && describeCaddySite(caddyRules, settings)

  const currentParts = (): SiteParts => ({
    steps: rules.map(({ step }) => step),
    files,
    serving,
    caddy,
  })
  const { app, siteUsage } = await assembleApp(bundle, currentParts(), (options) => {
    appOptions = options
    // Upstreams are resolved as a config loads, so it has to load again.
    if (server && options.upstreams) {
      upstreams = { ...upstreams, ...options.upstreams }
      rules = loadRuleFiles(layout, { ...loadOptions, upstreams: recordHandlers(upstreams) })
    }
    return currentParts()
  })
  // A site that has preroute.json has left its platform, and the functions with it.
  const isOnPlatform = siteUsage === 'none' && !settings.path
  const functions = isOnPlatform ? listFunctionRoutes(layout) : undefined
  for (const pattern of functions?.keys() ?? []) app.all(pattern, platformFunction)
  if (siteUsage === 'none') {
    for (const prefix of platformUrlPrefixes(layout)) app.group(prefix).notFound(platformFunction)
  }

  const sourceByOrigin = mapOriginsToSources(rules)
  // Vercel's `cleanUrls` and `trailingSlash` load as several rules, which the user did not write.
  const writtenRules = [...sourceByOrigin].filter(
    ([origin]) => origin?.place !== 'cleanUrls' && origin?.place !== 'trailingSlash',
  )
  const searchApp = bundle && createRuleSearch(appInputs, bundle.path)
  const summary = summarizeLayout(
    layout,
    writtenRules.map(([, source]) => source),
  )
  const notes = [...layout.notes]
  let { serverCode } = layout
  if (bundle) {
    const name = displayPath(bundle.path)
    notes.push(...notesAboutApp(name, siteUsage))
    // The routes of an app that does not call `withSite` are unknown, so it may serve any path.
    if (siteUsage === 'without-site') serverCode = name
    else summary.push(`App: ${name}, with ${formatCount(app.table.routes.length, 'route')}`)
  }

  return {
    app,
    root,
    layout: { ...layout, notes, serverCode },
    host: caddy?.assumedHost ?? server?.host,
    functions,
    summary: [...summary, ...notes],
    invalidRules: rules.flatMap(({ invalid }) => invalid.map(({ problem }) => problem)),
    watched: [...layout.watched, ...appInputs],
    locate(origin) {
      const source = sourceByOrigin.get(origin)
      if (!source && searchApp) return searchApp(origin)
      return locateInFile(source ?? sources[0] ?? { path: root }, origin ?? {})
    },
    parts: {
      rules,
      caddy,
      upstreams,
      publishing,
      appState: siteUsage,
      appInputs,
      appSize: Buffer.byteLength(bundle?.code ?? ''),
    },
  }
}

/** Opens the published folder as a source of files, in which a left-out file counts as missing. */
function publishedFiles({ folder, reasonForFile, listing }: Publishing): Files {
  // The empty path stands for the folder itself.
  const files = folderFiles(folder, (path) => path === '' || !reasonForFile(path))
  files.list = () => listing().paths
  return files
}

function withoutContents(files: Files, lookup: LoadOptions['namesOnly']): Files {
  if (lookup === 'listed') return createListings()(files)
  return { ...files, find: (path, c) => files.find(path, c) && EMPTY_FILE }
}

/** Stands in for a path that the platform serves itself. The commands report it as proxied. */
function platformFunction({ path }: { path: string }): Response {
  recordUpstream(`the platform's ${path}`)
  return new Response('The platform answers this path, with a function or a service of its own.', {
    status: 501,
  })
}

/** Maps the origin of each rule that loaded to the file that the rule came from. */
function mapOriginsToSources(rules: LoadedRules[]): Map<RuleOrigin | undefined, RuleSource> {
  const sourceByOrigin = new Map<RuleOrigin | undefined, RuleSource>()
  for (const { set, step } of rules) {
    for (const { origin } of (step as Step).metadata?.rules ?? [])
      sourceByOrigin.set(origin, set.sourceOf(origin.file))
  }
  return sourceByOrigin
}

/** Returns the first lines that a command prints. `ruleSources` has one entry for each rule. */
function summarizeLayout(
  { sources, platform, published }: Layout,
  ruleSources: RuleSource[],
): string[] {
  const files = sources.flatMap(withBulkFiles).map((source) => {
    const others = new Set(source.server?.paths.values())
    for (const path of [source.path, ...(source.server?.passwordFiles ?? [])]) others.delete(path)
    const count = ruleSources.filter((other) => other === source || others.has(other.path)).length
    const more = others.size > 0 ? ` and ${formatCount(others.size, 'more file')}` : ''
    return `${displaySource(source)}${more} (${formatCount(count, 'rule')})`
  })
  return [
    `Rules: ${files.join(', ') || 'none'}${platform ? `, for ${platform}` : ''}`,
    `Published folder: ${published ? displayPath(published) : 'none'}`,
  ]
}

function notesAboutApp(name: string, siteUsage: SiteUsage): string[] {
  if (siteUsage === 'without-site')
    return [`${name} does not call withSite, so its routes are not tested`]
  if (siteUsage === 'wrapped')
    return [
      `The default export of ${name} wraps the Router. Only the Router is tested, and not the code around it`,
    ]
  return []
}

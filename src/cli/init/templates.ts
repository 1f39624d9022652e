// The texts of the files that `init` writes: preroute.json, the app, the entry for Node, and
// wrangler's config.
import { basename, dirname, join } from 'node:path'
import { siteImportLine } from '../build/site-module.ts'
import { isWithin, relativeTo, statsOf } from '../paths.ts'
import { SETTINGS_FILE, SETTINGS_VERSION, type Settings } from '../site/config/settings.ts'
import { watchedPathsOf } from '../site/rules/source.ts'
import type { LoadedSite } from '../site/types.ts'
import {
  assetsSettings,
  BUILD_COMMAND,
  type ConfigBlock,
  formatSettings,
} from '../workers/config.ts'
import { generateWorkerFirst } from '../workers/patterns.ts'
import { analyzeWorkerNeeds } from '../workers/worker-needs.ts'

// The newest date that the tests run with. wrangler rejects a date in the future.
const COMPATIBILITY_DATE = '2026-12-01'

const MAX_WORKER_NAME_LENGTH = 54
const MAX_WATCHED_NAMES = 30

/** Returns the text of preroute.json, in which paths are relative to `root`. */
export function settingsText(
  { path: _, files, app, platform, config, ...rest }: Settings,
  root: string,
): string {
  const stored = {
    $schema: './node_modules/preroute/dist/preroute.schema.json',
    version: SETTINGS_VERSION,
    platform,
    config: config && relativeTo(root, config),
    files: files && relativeTo(root, files),
    app: app && relativeTo(root, app),
    ...rest,
  }
  return `${JSON.stringify(stored, null, 2)}\n`
}

/** Returns the text of a new app, for the path `app`. */
export const appText = (app: string, root: string): string => `import { Router } from 'preroute'
${siteImportLine(app, root)}

const app = new Router()

// Your own routes go here, for example:
// app.get('/api/hello', () => Response.json({ hello: 'world' }))

// The site's rules run before the routes, and its files are served after them.
export default withSite(app)
`

/**
 * Returns the text of the module that serves the app on Node, which has no Fetch server built in.
 */
export const nodeEntryText = (app: string, root: string): string => `import { serve } from 'srvx'
import app from './${relativeTo(root, app)}'

serve({ fetch: app.fetch })
`

/** Returns the text of a new wrangler.jsonc. The Worker is named after the site's folder. */
export function wranglerText(site: LoadedSite): string {
  const name = basename(site.root)
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .slice(0, MAX_WORKER_NAME_LENGTH)
    .replace(/^-|-$/g, '')
  const settings = {
    name: name || 'site',
    compatibility_date: COMPATIBILITY_DATE,
    ...wranglerSettings(site),
  }
  const body = formatSettings('wrangler.jsonc', settings)
    .map((line) => `  ${line}`)
    .join('\n')
  return `{\n${body.replace(/,$/, '')}\n}\n`
}

/** Returns the settings that make wrangler build and deploy the site. */
export function wranglerSettings(
  site: LoadedSite,
  binding?: string,
): Record<string, string | ConfigBlock> {
  const assets = chooseAssets(site, binding)
  return {
    main: relativeTo(site.root, site.layout.settings.app as string),
    build: { command: BUILD_COMMAND, watch_dir: watchedPaths(site) },
    ...(assets && { assets }),
  }
}

/** Returns the `assets` block, or undefined for a site that has only rules. */
function chooseAssets(site: LoadedSite, binding: string | undefined): ConfigBlock | undefined {
  const { layout, parts } = site
  // Before the site is built its files are unknown, so every request runs the Worker.
  if (layout.unbuilt) return assetsSettings(true, binding)
  if (!parts.publishing) return undefined
  const needs = analyzeWorkerNeeds(site, layout.settings.app)
  return assetsSettings(generateWorkerFirst(parts.publishing.listing().paths, needs), binding)
}

/**
 * Lists the paths whose changes make `wrangler dev` build again. The site's own folder is never
 * listed, because a build writes `.preroute` and `.wrangler` there and would so trigger the next.
 */
function watchedPaths(site: LoadedSite): string[] {
  const { root, layout } = site
  const { app } = layout.settings
  const paths = [join(root, SETTINGS_FILE), ...watchedContent(site)]
  if (app) paths.unshift(dirname(app) === root ? app : dirname(app))
  // The files of Vercel's bulk redirects come after their folder, which then stands for them.
  for (const path of layout.sources.flatMap(watchedPathsOf)) {
    const isWatched = paths.some((watched) => isWithin(path, watched))
    if (!isWatched && path !== root && statsOf(path)) paths.push(path)
  }
  return [...new Set(paths)].map((path) => relativeTo(root, path))
}

/**
 * Returns the published folder or, if that is the project itself, its published top-level entries.
 */
function watchedContent({ layout, parts: { publishing } }: LoadedSite): string[] {
  if (!publishing?.isProject) {
    const folder = layout.published ?? layout.unbuilt
    return folder ? [folder] : []
  }
  const topNames = new Set(publishing.listing().paths.map((path) => path.split('/')[1] ?? ''))
  return [...topNames].slice(0, MAX_WATCHED_NAMES).map((name) => join(publishing.folder, name))
}

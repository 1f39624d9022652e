// Turns the PATH that a command was given into a site: a Router with the site's rules and files.
// Start at `openFolder`, which does these things in order:
//
// 1. config/     Reads preroute.json and applies the flags.
// 2. layout/     Detects the platform, the published folder and the rule files.
// 3. app/        Bundles the user's app, if the settings name one.
// 4. load.ts     Decides which files are published (publishing/), loads the rule files (rules/),
//                and adds both to the app.
import { basename, dirname, resolve } from 'node:path'
import { fail } from '../errors.ts'
import type { Flags } from '../options.ts'
import { displayPath, isFile, isFolder, statsOf } from '../paths.ts'
import { type Bundle, bundleApp } from './app/bundle.ts'
import { isModulePath } from './app/esbuild-plugin.ts'
import { loadStandaloneApp } from './app/index.ts'
import { resolveSettings, SETTINGS_FILE } from './config/settings.ts'
import { VERCEL_SCRIPTS } from './config/vercel.ts'
import { detectFolderLayout } from './layout/index.ts'
import { resolveFilesFlag } from './layout/published-folder.ts'
import { detectFileLayout } from './layout/single-file.ts'
import { type LoadOptions, loadSite } from './load.ts'
import type { Layout, LoadedSite, Site } from './types.ts'

interface OpenOptions {
  /** The caller needs only the names of the files, and not their contents. */
  namesOnly?: LoadOptions['namesOnly']
  /** The list of URLs that `verify` is testing, which must not be mistaken for a rule file. */
  listUnderTest?: string
}

interface FolderOptions extends OpenOptions {
  /** The site's app, if the caller has already bundled it. */
  bundle?: Bundle
}

/** Opens a site's folder, its preroute.json, a single rule file or an app's module. */
export async function openSite(
  pathArgument: string,
  flags: Flags,
  options: OpenOptions = {},
): Promise<Site> {
  const path = resolve(pathArgument)
  if (!statsOf(path)) fail(`There is no file or folder ${pathArgument}`)
  if (isFolder(path)) return openFolder(path, flags, options)
  if (basename(path) === SETTINGS_FILE) return openFolder(dirname(path), flags, options)
  if (flags.app) fail("--app works only when PATH is a folder. Give the site's folder as PATH")
  if (flags.config)
    fail('--config works only when PATH is a folder. Give the config itself as PATH')
  const openRuleFile = async (): Promise<Site> =>
    loadSite(await detectFileLayout(path, flags), { namesOnly: options.namesOnly })
  if (!isModulePath(path)) return openRuleFile()

  const bundle = await bundleApp(path)
  // An app may be named `vercel.ts` too, but a config does not import preroute.
  if (VERCEL_SCRIPTS.includes(basename(path)) && !bundle.usesPreroute) return openRuleFile()
  // An app that imports `.preroute/site.js` is opened together with the site that it imports.
  if (bundle.siteRoot)
    return openFolder(bundle.siteRoot, { ...flags, app: path }, { ...options, bundle })
  return loadStandaloneApp(bundle, flags)
}

/** Opens the site in the folder `root`, which is an absolute path. */
export async function openFolder(
  root: string,
  flags: Flags,
  options: FolderOptions = {},
): Promise<LoadedSite> {
  // A folder in preroute.json may be waiting for its first build, but one in `--files` must exist.
  if (flags.files) resolveFilesFlag(flags.files)
  const settings = resolveSettings(root, flags)
  const { app } = settings

  const layout = await detectFolderLayout(
    root,
    settings,
    options.listUnderTest && resolve(options.listUnderTest),
  )
  if (layout.sources.length === 0 && !layout.published && !app) failAsEmpty(layout)

  if (app && !isFile(app)) {
    fail(
      `The app ${displayPath(app)} does not exist. Correct "app" in ${SETTINGS_FILE}, or run preroute init`,
    )
  }
  const bundle = options.bundle ?? (app ? await bundleApp(app) : undefined)

  return loadSite(layout, { bundle, namesOnly: options.namesOnly })
}

/** Resolves PATH for `init` and `build`, which work only on a site's folder. */
export function resolveSiteFolder(pathArgument: string, command: string): string {
  if (isFolder(pathArgument)) return resolve(pathArgument)
  return fail(`${pathArgument} is not a folder. Give preroute ${command} the site's folder as PATH`)
}

function failAsEmpty({ root, notes }: Layout): never {
  return fail(
    [
      `No site was found. The folder ${displayPath(root)} has no _redirects, _headers, netlify.toml, vercel.json, Caddyfile, .htaccess, nginx.conf, redirects.csv or redirects.xlsx, and no published folder`,
      ...notes,
      "Give a rule file or an app's module as PATH, or name the published folder with --files DIR",
    ].join('\n'),
  )
}

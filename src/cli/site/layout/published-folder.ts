// Finds the folder that a site publishes. The settings decide first, then the platform's config,
// and otherwise the folder is guessed from the site's generator and from common folder names.
import { join, resolve } from 'node:path'
import { folderFiles } from '../../../files/folder.ts'
import { DetectionError, fail } from '../../errors.ts'
import { displayPath, isFile, isFolder, isWithin, readText } from '../../paths.ts'
import type { PlatformConfig } from '../config/platform-config.ts'
import type { Settings } from '../config/settings.ts'
import {
  ASSETS_FOLDER,
  deploysPreroute,
  findWranglerFile,
  OUTPUT_FOLDER,
  resolveConfigPath,
} from '../config/wrangler.ts'
import type { Layout } from '../types.ts'
import type { WebServer } from '../web-server/detect.ts'
import { findNamedRoot, guessDocumentRoot } from '../web-server/document-root.ts'
import { detectGenerators } from './generators.ts'

/** Folders that hold nothing but a build's output. */
const OUTPUT_NAMES = ['dist', 'build', 'out', '_site', '.output/public', '.vercel/output/static']
/** Folders that are the output of some generators, and a source folder of others. */
const AMBIGUOUS_NAMES = ['public', 'site', 'www', 'htdocs']

// Matches `src="/main.tsx"` and the like, which only a bundler can load.
const UNCOMPILED_SCRIPT = /\ssrc=["']?[^"'\s>]{1,200}\.(?:tsx?|jsx)["'\s>]/

/** Returns the folder as `published` if it exists, and as `unbuilt` if it does not exist yet. */
export function findPublishedFolder(
  root: string,
  config: PlatformConfig,
  settings: Settings,
  server?: WebServer,
): Pick<Layout, 'published' | 'unbuilt'> {
  if (settings.files === null) return { published: undefined, unbuilt: undefined }
  const folder =
    settings.files ??
    config.published ??
    (server && findNamedRoot(root, settings, server)) ??
    guessFolder(config.base ?? root) ??
    (server && guessDocumentRoot(root)) ??
    uploadedFolder(root)
  if (folder && settings.path && isWithin(folder, join(root, OUTPUT_FOLDER))) {
    fail(
      `${displayPath(folder)} is written by preroute build, so it cannot be the published folder. Set "files" in preroute.json to the folder that your site is built into`,
    )
  }
  if (folder && isFolder(folder)) return { published: folder, unbuilt: undefined }
  return { published: undefined, unbuilt: folder }
}

/** Resolves the value of `--files`, and fails unless it is an existing folder. */
export function resolveFilesFlag(files: string): string {
  if (!isFolder(files)) fail(`--files ${files}: there is no such folder. Build the site first`)
  return resolve(files)
}

/** For an app that calls `serveFiles` itself, returns the folder that wrangler uploads. */
function uploadedFolder(root: string): string | undefined {
  if (!deploysPreroute(root)) return undefined
  const wrangler = findWranglerFile(root)
  const folder = wrangler && resolveConfigPath(wrangler, wrangler.config.assets?.directory)
  return folder === join(root, ASSETS_FOLDER) ? undefined : folder
}

/** Guesses the published folder from the folders that exist, and asks if several are as likely. */
function guessFolder(root: string): string | undefined {
  const generatorOutputs = detectGenerators(root).map(({ output }) => output)
  const candidates = findCandidates(root)
  const [first] = candidates
  // A lone `dist` or the like is certain enough to win over a generator's default folder.
  if (candidates.length === 1 && OUTPUT_NAMES.some((name) => first === join(root, name)))
    return first

  const builtOutput = generatorOutputs.find(hasHomePage)
  if (builtOutput) return builtOutput
  if (candidates.length > 1) askWhichFolder(candidates)
  if (first) return first
  return generatorOutputs.length === 0 && isPlainSite(root) ? root : undefined
}

/** Lists the common folders that have pages, preferring the folders that have an `index.html`. */
function findCandidates(root: string): string[] {
  const isPackage = isFile(join(root, 'package.json'))
  const withPages = [...OUTPUT_NAMES, ...AMBIGUOUS_NAMES]
    .map((name) => join(root, name))
    .filter(hasAnyPage)
  if (!isPackage && hasHomePage(root)) withPages.push(root)
  const withHomePage = withPages.filter(hasHomePage)
  // In an npm package, a folder without an `index.html` is probably not the finished site.
  return withHomePage.length > 0 || isPackage ? withHomePage : withPages
}

const hasHomePage = (folder: string): boolean => isFile(join(folder, 'index.html'))

function hasAnyPage(folder: string): boolean {
  if (!isFolder(folder)) return false
  for (const path of folderFiles(folder).list?.() ?? []) {
    if (path.endsWith('.html')) return true
  }
  return false
}

/**
 * Whether `root/index.html` is a finished page, rather than the source that a bundler starts from.
 */
function isPlainSite(root: string): boolean {
  if (!hasHomePage(root)) return false
  const hasRuleFile = (folder: string): boolean =>
    ['_redirects', '_headers'].some((name) => isFile(join(root, folder, name)))
  // Rules in `public` work only if a bundler copies that folder into its output.
  if (hasRuleFile('public') && !hasRuleFile('.')) return false
  return !UNCOMPILED_SCRIPT.test(readText(join(root, 'index.html')))
}

function askWhichFolder(folders: string[]): never {
  const names = folders.map((folder) => displayPath(folder))
  const flags = names.map((name) => `--files ${name}`).join(' or ')
  throw new DetectionError(`More than one folder could be the published folder. Add ${flags}`, {
    flag: 'files',
    text: 'Which folder is published?',
    choices: names,
  })
}

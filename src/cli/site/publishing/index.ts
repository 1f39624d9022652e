// Decides which files of the published folder belong to the site. Every command asks here, so
// `serve` hides exactly what `build` leaves out. Start at `reasonForFile`, inside
// `createPublishing`.
//
// By default a file is left out for its role (project-files.ts), for its name (private-names.ts),
// or because an ignore file lists it. The `include` setting overrides those defaults, and `exclude`
// overrides `include`. Paths start at the published folder, as in `/img/a.png`.
import { join } from 'node:path'
import { isRuleFile, isSafeFilePath } from '../../../files/file-paths.ts'
import { uncompressedPath } from '../../../files/precompressed.ts'
import { isPhpFile, isServerFile } from '../../../formats/web-server/site-files.ts'
import { isWithin } from '../../paths.ts'
import type { Layout, LeftOutReason, Publishing } from '../types.ts'
import { isWebServer } from '../web-server/detect.ts'
import { gitignoreMatcher, type PathMatcher, readIgnoreFile } from './gitignore.ts'
import {
  isServerConfig,
  NEVER_PUBLISHED,
  reasonForFileName,
  reasonForFolderName,
} from './private-names.ts'
import { createProjectFileFilter } from './project-files.ts'
import { walkPublishedFolder } from './walk.ts'

// Under `serve`, clients choose which paths are asked about, so the cache needs a limit.
const MAX_CACHED_FOLDERS = 100_000

/** What a folder means for the files below it. */
interface FolderStatus {
  /** Why nothing below the folder is published, not even through `include`. */
  closed?: LeftOutReason | undefined
  /** Why the files below the folder are left out, unless `include` matches them. */
  defaultReason?: LeftOutReason | undefined
}

/** The `include` setting, compiled. */
interface Includes {
  matchesFile: PathMatcher
  /** Whether a pattern ends in this hidden name. Including `docs/` must not publish `docs/.env`. */
  namesHiddenFile: PathMatcher
  /** Whether a pattern matches the folder or leads through it, as `a/b/c.js` leads through `/a`. */
  reachesFolder(path: string): boolean
}

/**
 * @param folder The published folder.
 * @param appInputs The app's module and the project files that it imports.
 */
export function createPublishing(layout: Layout, folder: string, appInputs: string[]): Publishing {
  const { root, base, platform, settings } = layout
  const isProject = isWithin(root, folder) || folder === base
  const reasonForRole = createProjectFileFilter(layout, { folder, isProject, appInputs })
  const isExcluded = gitignoreMatcher(settings.exclude ?? [])
  const isInIgnoreFile = gitignoreMatcher([
    ...readIgnoreFile(join(folder, '.assetsignore')),
    ...(platform === 'vercel' && isProject ? readIgnoreFile(join(folder, '.vercelignore')) : []),
  ])
  const includes = compileIncludes(settings.include ?? [])
  const statusByFolder = new Map<string, FolderStatus>([['', {}]])

  function reasonForFile(path: string): LeftOutReason | undefined {
    if (!isSafeFilePath(path))
      return isRuleFile(path) ? 'rule files and configs' : 'names that no URL can have'
    const parent = folderStatus(parentOf(path))
    if (parent.closed) return parent.closed
    // A compressed copy such as `send.php.gz` is as private as its original.
    const original = uncompressedPath(path)
    if (isExcluded(path) || isExcluded(original)) return 'excluded files'
    const serverReason = isWebServer(platform) ? reasonOnWebServer(original) : undefined
    if (serverReason) return serverReason

    const nameReason = reasonForFileName(original, { isProject })
    const reason =
      reasonForRole(original) ??
      nameReason ??
      (isProject && isWebServer(platform) && isServerConfig(original)
        ? 'rule files and configs'
        : undefined) ??
      (isInIgnoreFile(original) ? 'excluded files' : undefined)
    const isIncluded =
      includes.matchesFile(path) &&
      (nameReason !== 'hidden files' || includes.namesHiddenFile(path))
    return isIncluded ? undefined : (reason ?? parent.defaultReason)
  }

  /** Not even `include` publishes a server's configs, its password files or PHP source. */
  function reasonOnWebServer(path: string): LeftOutReason | undefined {
    if (isServerFile(path) || reasonForRole(path) === 'rule files and configs')
      return 'rule files and configs'
    return isPhpFile(path) ? 'server-side sources' : undefined
  }

  function folderStatus(path: string): FolderStatus {
    const cached = statusByFolder.get(path)
    if (cached) return cached
    const parent = folderStatus(parentOf(path))
    const reason =
      reasonForFolderName(path) ?? (isInIgnoreFile(`${path}/`) ? 'excluded files' : undefined)

    let { closed } = parent
    if (reason && (NEVER_PUBLISHED.test(path) || !includes.reachesFolder(path))) closed ??= reason
    if (isExcluded(`${path}/`)) closed ??= 'excluded files'
    // Cloudflare's `_worker.js` may be a folder.
    if (isRuleFile(path)) closed ??= 'rule files and configs'

    const status = { closed, defaultReason: parent.defaultReason ?? reason }
    if (statusByFolder.size < MAX_CACHED_FOLDERS) statusByFolder.set(path, status)
    return status
  }

  const reasonForFolder = (path: string): LeftOutReason | undefined => folderStatus(path).closed
  const filter = { folder, isProject, reasonForFile, reasonForFolder }
  return { ...filter, listing: () => walkPublishedFolder(filter) }
}

// Captures a pattern's last segment if that starts with a dot, such as `.env` in `docs/.env`.
const HIDDEN_LAST_SEGMENT = /(?:^|\/)(\.[^/]+)$/

function compileIncludes(patterns: string[]): Includes {
  const matches = gitignoreMatcher(patterns, { caseSensitive: true })
  const hiddenNames = patterns.flatMap((pattern) => HIDDEN_LAST_SEGMENT.exec(pattern)?.[1] ?? [])
  const rootedPatterns = patterns.map((pattern) => `/${pattern.replace(/^\//, '')}`)
  return {
    matchesFile: matches,
    namesHiddenFile: gitignoreMatcher(hiddenNames),
    reachesFolder: (path) =>
      matches(`${path}/`) || rootedPatterns.some((pattern) => pattern.startsWith(`${path}/`)),
  }
}

/**
 * Returns `/a` for `/a/b`, and for `/a` the empty string, which stands for the published folder.
 */
const parentOf = (path: string): string => path.slice(0, Math.max(0, path.lastIndexOf('/')))

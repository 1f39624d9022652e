// Recognises the files that are private because of their role in this project, whatever their names
// are: the platform's functions, the app and its imports, and the rule files.
import { realpathSync } from 'node:fs'
import { join, relative, sep } from 'node:path'
import { isFile, readText } from '../../paths.ts'
import { isModulePath } from '../app/esbuild-plugin.ts'
import { NODE_ENTRY } from '../config/settings.ts'
import { findWranglerFile, resolveConfigPath } from '../config/wrangler.ts'
import { possibleMiddlewarePaths } from '../layout/functions.ts'
import type { Layout, LeftOutReason } from '../types.ts'

interface Project {
  /** The published folder. */
  folder: string
  /** Whether the published folder holds the project's sources, and is not a build's output. */
  isProject: boolean
  /** The app's module and the project files that it imports. */
  appInputs: string[]
}

/**
 * Returns a function that says why a file is left out because of its role, if it is. That function
 * takes a path that starts at the published folder, as in `/api/hello.js`.
 */
export function createProjectFileFilter(
  layout: Layout,
  project: Project,
): (path: string) => LeftOutReason | undefined {
  const { base, platform, ruleFiles } = layout
  const toSitePath = (path: string): string =>
    `/${relative(project.folder, path).replaceAll(sep, '/')}`

  const reasons = new Map<string, LeftOutReason>()
  for (const path of findCodeFiles(layout, project))
    reasons.set(toSitePath(path), "the project's own files")
  // A password file may be a link to a file in the published folder.
  const realFolder = realpathSync(project.folder)
  for (const path of layout.sources.flatMap(({ server }) => server?.passwordFiles ?? [])) {
    const target = join(project.folder, relative(realFolder, realpathSync(path)))
    reasons.set(toSitePath(target), 'rule files and configs')
  }
  for (const path of ruleFiles) {
    reasons.set(toSitePath(path), 'rule files and configs')
    reasons.set(toSitePath(publishedCopyOf(path, layout)), 'rule files and configs')
  }

  const functionFolders = layout.codeFolders.map((path) => `${toSitePath(path)}/`)
  // Netlify's functions may import scripts from anywhere in the `netlify` folder.
  const netlifyFolder = platform === 'netlify' ? `${toSitePath(join(base, 'netlify'))}/` : undefined
  const isFunctionCode = (path: string): boolean =>
    functionFolders.some((folder) => path.startsWith(folder)) ||
    (netlifyFolder !== undefined && path.startsWith(netlifyFolder) && isModulePath(path))

  return (path) => (isFunctionCode(path) ? 'server-side sources' : reasons.get(path))
}

/** Lists the absolute paths of the project's server code, apart from the platform's functions. */
function findCodeFiles(layout: Layout, { appInputs, isProject }: Project): string[] {
  const { root, base, platform, settings } = layout
  const { app, target } = settings
  const wrangler = findWranglerFile(root)
  const workerEntry = wrangler && resolveConfigPath(wrangler, wrangler.config.main)

  // An imported page or image may be public too, and so may JSON in a build's output.
  const paths = appInputs.filter(
    (path) => isModulePath(path) || (isProject && path.endsWith('.json')),
  )
  if (workerEntry) paths.push(workerEntry)
  if (target === 'node') paths.push(join(root, NODE_ENTRY))
  if (platform === 'vercel' || !platform) paths.push(...possibleMiddlewarePaths(base, false))
  if (app) {
    paths.push(app)
    // A page's own `index.js` may have the app's name by chance, so the contents must agree too.
    const copy = publishedCopyOf(app, layout)
    if (isFile(copy) && readText(copy).includes('withSite')) paths.push(copy)
  }
  return paths
}

/** Returns where a file ends up under a generator that copies the whole project into its output. */
const publishedCopyOf = (path: string, { root, published = root }: Layout): string =>
  join(published, relative(root, path))

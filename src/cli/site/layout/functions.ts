// Knows where each platform keeps a site's functions and middleware, and at which URLs it runs
// them. The commands cannot run that code, and never publish it.
import { join } from 'node:path'
import { folderFiles } from '../../../files/folder.ts'
import { isFolder, statsOf } from '../../paths.ts'
import { isModulePath } from '../app/esbuild-plugin.ts'
import type { Layout, Platform } from '../types.ts'

const DEFAULT_FOLDERS: Record<Platform, string[]> = {
  netlify: ['netlify/functions', 'netlify/edge-functions'],
  cloudflare: ['functions'],
  vercel: ['api'],
  caddy: [],
  apache: [],
  nginx: [],
}

/**
 * Lists the folders in which the platform looks for functions by default. Cloudflare Pages and
 * Vercel need no config file, so for a site of unknown platform it tests every platform's folders.
 */
export function defaultFunctionFolders(base: string, platform: Platform | undefined): string[] {
  if (platform) return DEFAULT_FOLDERS[platform].map((name) => join(base, name))
  return Object.values(DEFAULT_FOLDERS)
    .flat()
    .map((name) => join(base, name))
    .filter(looksLikeFunctions)
}

/** Lists the files in a folder at any depth, as in `/users/list.js`. A missing folder has none. */
export const listFilesIn = (folder: string): string[] =>
  isFolder(folder) ? [...(folderFiles(folder).list?.() ?? [])] : []

/** Whether the folder has scripts and no pages. A folder `api` with pages is documentation. */
function looksLikeFunctions(folder: string): boolean {
  const paths = listFilesIn(folder)
  return paths.some(isModulePath) && !paths.some((path) => /\.html?$/.test(path))
}

/**
 * Lists the paths at which Vercel and Next.js look for middleware. Next.js also calls it `proxy`.
 */
export function possibleMiddlewarePaths(base: string, isNext: boolean): string[] {
  const names = ['middleware', 'src/middleware']
  if (isNext) names.push('proxy', 'src/proxy')
  return names.flatMap((name) =>
    ['js', 'mjs', 'ts'].map((extension) => join(base, `${name}.${extension}`)),
  )
}

/**
 * Lists the URL prefixes that the platform serves itself, such as `/.netlify`. A site that has
 * `preroute.json` has left its platform, and so has none.
 */
export function platformUrlPrefixes({ platform, root, published, settings }: Layout): string[] {
  if (settings.path) return []
  if (platform === 'netlify') return ['/.netlify']
  if (platform === 'cloudflare') return ['/cdn-cgi']
  if (platform !== 'vercel') return []
  // Without a published folder, the command may be looking at only a part of the project.
  const mayHaveFunctions = !published || statsOf(join(root, 'api'))
  return mayHaveFunctions ? ['/_vercel', '/api'] : ['/_vercel']
}

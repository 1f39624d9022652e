// Works out the paths at which Vercel and Netlify run a site's functions. A function wins over a
// rewrite there, as a file does, so `/api/server` is not sent to a single-page app's fallback.
import { join } from 'node:path'
import { isFile } from '../../paths.ts'
import { parseConfigFile } from '../config/parse.ts'
import { readPlatformConfig } from '../config/platform-config.ts'
import type { FunctionRoutes, Layout } from '../types.ts'
import { listFilesIn } from './functions.ts'

/** A path that can be a route's pattern as it is. This leaves out `/api/[id].js` and globs. */
const PLAIN_PATH = /^(?:\/[\w@~-][\w.@~-]*)+$/

const VERCEL_FUNCTION = /(?<!\.d)\.(?:[cm]?js|tsx?|go|py|rb|rs|php)$/

// Captures the name in `/NAME.js`, `/NAME/NAME.js` and `/NAME/index.js`.
const NETLIFY_FUNCTION = /^\/([\w-]+)(?:\/(?:\1|index|main))?\.(?:[cm]?[jt]s|go|zip)$/

export function listFunctionRoutes(layout: Layout): FunctionRoutes {
  if (layout.isSingleFile) return new Map()
  if (layout.platform === 'netlify') return listNetlifyRoutes(layout)
  return layout.platform === 'vercel' ? listVercelRoutes(layout) : new Map()
}

/** Lists the `src` of each entry of Vercel's `builds` that makes a function. It may be a glob. */
export function listVercelBuilds({ sources }: Layout): string[] {
  const config = sources.find(({ format }) => format === 'vercel.json')
  const { builds } = Object(config && parseConfigFile(config.path))
  return (Array.isArray(builds) ? builds : [])
    .filter((build) => typeof build?.src === 'string' && !/\/static/.test(String(build.use)))
    .map(({ src }) => src)
}

function listVercelRoutes(layout: Layout): FunctionRoutes {
  const { base } = layout
  // Vercel takes a name that starts with `_` for a helper.
  const inApi = listFilesIn(join(base, 'api'))
    .filter((name) => !name.includes('/_'))
    .map((name) => `/api${name}`)
  const built = listVercelBuilds(layout).map((src) => src.replace(/^(?:\.?\/)?/, '/'))

  const routes: FunctionRoutes = new Map()
  for (const path of [...inApi, ...built]) {
    const file = join(base, path)
    if (!PLAIN_PATH.test(path) || !VERCEL_FUNCTION.test(path) || !isFile(file)) continue
    const stem = path.replace(VERCEL_FUNCTION, '')
    routes.set(path, file)
    if (path.startsWith('/api/')) routes.set(stem, file)
    if (stem.endsWith('/index')) routes.set(stem.slice(0, -'/index'.length) || '/', file)
  }
  return routes
}

function listNetlifyRoutes({ root, base, codeFolders }: Layout): FunctionRoutes {
  const { edgeFolder = join(base, 'netlify/edge-functions') } = readPlatformConfig(root, 'netlify')
  const routes: FunctionRoutes = new Map()
  for (const folder of codeFolders.filter((folder) => folder !== edgeFolder)) {
    for (const path of listFilesIn(folder)) {
      const name = NETLIFY_FUNCTION.exec(path)?.[1]
      if (!name) continue
      const pattern = `/.netlify/functions/${name}`
      routes.set(pattern, join(folder, path)).set(`${pattern}/*`, join(folder, path))
    }
  }
  return routes
}

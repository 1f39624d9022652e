// What each platform's config says of the site, beyond its rules.
import { join, resolve } from 'node:path'
import { type ParseError, parse as parseJsonc } from 'jsonc-parser'
import { parse as parseToml } from 'smol-toml'
import type { ServeFilesOptions } from '../../files/serve.ts'
import { wholeText } from '../../pre/shared/rule-text.ts'
import { causeOf, mistake } from '../mistake.ts'
import { isFile, readBytes, shown, statsOf } from '../paths.ts'
import type { Platform } from './types.ts'

export interface Config {
  /** The folder of the site's sources, if that is not the config's. */
  base?: string
  published?: string
  isPages?: boolean
  serving: ServeFilesOptions
  serverCode?: string
}

/** The files and folders by which a platform shows. Its configs come first. */
export const SIGNS: Record<Platform, string[]> = {
  netlify: ['netlify.toml', '.netlify', 'netlify'],
  cloudflare: ['wrangler.json', 'wrangler.jsonc', 'wrangler.toml', '.wrangler'],
  vercel: ['vercel.json', '.vercel'],
  caddy: ['caddy.json', 'Caddyfile.json'],
}

const SERVER_CODE: Record<Platform, string[]> = {
  netlify: [
    'netlify/functions',
    'netlify/edge-functions',
    '.netlify/v1/functions',
    '.netlify/functions-internal',
  ],
  cloudflare: ['functions'],
  vercel: ['middleware.js', 'middleware.ts', '.vercel/output/functions'],
  caddy: [],
}

const RENDERING_FRAMEWORKS = ['.next/server', '.output/server']

export const signOf = (root: string, platform: Platform): string | undefined =>
  SIGNS[platform].map((name) => join(root, name)).find(statsOf)

export function dataIn(path: string): unknown {
  const bytes = readBytes(path)
  try {
    const text = wholeText(bytes, 'config')
    if (path.endsWith('.toml')) return parseToml(text)
    const errors: ParseError[] = []
    const data = parseJsonc(text, errors, { allowTrailingComma: true })
    if (errors[0])
      throw new Error(`line ${text.slice(0, errors[0].offset).split('\n').length} is not JSON`)
    return data
  } catch (error) {
    return mistake(`Cannot read ${shown(path)}: ${causeOf(error)}`)
  }
}

function textAt(data: unknown, ...keys: string[]): string | undefined {
  const value = keys.reduce((holder, key) => Object(holder)[key], data)
  return typeof value === 'string' ? value : undefined
}

export function configOf(root: string, platform: Platform | undefined): Config {
  const lenient: Config = { serving: { html: 'lenient' } }
  if (!platform) return lenient
  const sign = signOf(root, platform)
  const data = sign && isFile(sign) ? dataIn(sign) : {}
  const folder = (...parts: (string | undefined)[]): string | undefined =>
    // A leading slash stands for the site's folder.
    parts.at(-1) === undefined ? undefined : resolve(join(root, ...parts.map((it) => it ?? '')))
  const serverCode = [...SERVER_CODE[platform], ...RENDERING_FRAMEWORKS].find((name) =>
    statsOf(join(root, name)),
  )

  switch (platform) {
    case 'netlify': {
      const publish = textAt(data, 'build', 'publish')
      const underBase = folder(textAt(data, 'build', 'base'), publish)
      // A config may stand in the very folder that it calls its base.
      const published = [underBase, folder(publish)].find((it) => it && statsOf(it)) ?? underBase
      const base = folder(textAt(data, 'build', 'base'))
      const { build, functions, edge_functions: atEdge } = Object(data)
      const hasFunctions =
        atEdge ?? functions?.directory ?? build?.functions ?? build?.edge_functions
      return {
        ...lenient,
        base: base && statsOf(base) ? base : undefined,
        published,
        serverCode: serverCode ?? (hasFunctions && 'a function'),
      }
    }
    case 'vercel':
      return {
        ...lenient,
        published: folder(textAt(data, 'outputDirectory')),
        serverCode: serverCode ?? (Object(data).builds && 'a build'),
      }
    case 'cloudflare': {
      const assets = textAt(data, 'assets', 'directory')
      const serving = {
        html: textAt(data, 'assets', 'html_handling'),
        notFound: textAt(data, 'assets', 'not_found_handling') ?? (assets && 'none'),
      } as ServeFilesOptions
      const published = folder(assets ?? textAt(data, 'pages_build_output_dir'))
      const isPages = !assets && published !== undefined
      return { serving, published, isPages, serverCode: textAt(data, 'main') ?? serverCode }
    }
    case 'caddy':
      return lenient
  }
}

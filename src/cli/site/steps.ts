// Loads each rule file with its own loader.
import type { Files } from '../../files/types.ts'
import { caddyRoutes } from '../../pre/caddy/index.ts'
import { headersFile } from '../../pre/headers-file/index.ts'
import { netlifyToml } from '../../pre/netlify-toml/index.ts'
import type { CsvColumns } from '../../pre/redirects-csv/header.ts'
import { redirectsCsv } from '../../pre/redirects-csv/index.ts'
import { redirectsFile } from '../../pre/redirects-file/index.ts'
import { vercelJson } from '../../pre/vercel/index.ts'
import type { Middleware } from '../../router/types.ts'
import { mistake } from '../mistake.ts'
import { inFlags } from '../options.ts'
import { readBytes, shown } from '../paths.ts'
import type { Format, Layout, RuleSource } from './types.ts'

export interface Refusal {
  /** One of the formats that the step reads, if it reads several. */
  file?: string
  line?: number | undefined
  place?: string
  text: string
  cause: string
}

export interface Loading {
  files: Files | undefined
  columns: CsvColumns
  onInvalid(refusal: Refusal, source: RuleSource): void
}

export interface Loaded {
  step: Middleware
  /** The file of a rule whose origin has this name. */
  sourceOf(file: string | undefined): RuleSource
}

// What `caddy adapt` prints for `try_files` does not load without any.
const NO_FILES: Files = { find: () => undefined }

export function stepsOf(
  { sources, platform }: Layout,
  { files, columns, onInvalid }: Loading,
): Loaded[] {
  const named = (format: string | undefined): RuleSource | undefined =>
    sources.find((it) => it.format === format)
  const bytesOf = (format: Format): Uint8Array | undefined => {
    const source = named(format)
    return source && readBytes(source.path)
  }
  const dialect = platform === 'cloudflare' ? 'cloudflare' : 'netlify'

  function load(source: RuleSource): Loaded {
    const bytes = readBytes(source.path)
    const sourceOf: Loaded['sourceOf'] = (file) =>
      (source.format === 'netlify.toml' && named(file)) || source
    const options = { onInvalid: (refusal: Refusal) => onInvalid(refusal, sourceOf(refusal.file)) }
    const loaders: Record<Format, () => Middleware> = {
      csv: () => redirectsCsv(bytes, { ...options, columns }),
      _headers: () => headersFile(bytes, { ...options, dialect }),
      _redirects: () => redirectsFile(bytes, { ...options, dialect, files }),
      'netlify.toml': () =>
        netlifyToml(bytes, {
          ...options,
          files,
          redirects: bytesOf('_redirects'),
          headers: bytesOf('_headers'),
        }),
      'vercel.json': () => vercelJson(bytes, { ...options, files }),
      caddy: () => caddyRoutes(bytes, { ...options, files: files ?? NO_FILES }),
    }
    try {
      return { step: loaders[source.format](), sourceOf }
    } catch (error) {
      if (!(error instanceof TypeError && error.message.startsWith('Invalid '))) throw error
      return mistake(`${shown(source.path)}: ${inFlags(error.message)}`)
    }
  }
  // netlifyToml reads the two files beside it.
  return sources
    .filter(({ format }) => !(named('netlify.toml') && format.startsWith('_')))
    .map(load)
}

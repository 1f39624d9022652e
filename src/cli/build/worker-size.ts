// Warns if the Worker's bundle would pass one of Cloudflare's size limits. The published files are
// uploaded apart, and do not count. Current wrangler measures against 64 MiB before compression.
// Cloudflare has also documented a far lower limit after compression, so passing that is reported too.
import { Buffer } from 'node:buffer'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { CommandError } from '../errors.ts'
import { displayPath } from '../paths.ts'
import { loadEsbuild } from '../site/app/bundle.ts'
import { isModulePath } from '../site/app/esbuild-plugin.ts'
import { OUTPUT_FOLDER } from '../site/config/wrangler.ts'
import type { LoadedSite, Problem } from '../site/types.ts'

const MEBIBYTE = 1024 * 1024
const MAX_WORKER_SIZE = 64 * MEBIBYTE
/** An allowance for preroute's own code, which the app's bundle leaves out. */
const ROUTER_SIZE = MEBIBYTE / 2

const MAX_GZIPPED_SIZE = { free: 3 * MEBIBYTE, paid: 10 * MEBIBYTE }
/** About how far code shrinks under gzip. Only the size of the app's bundle is known here. */
const CODE_COMPRESSION = 4

type GeneratedFiles = Record<string, string>

/** @param generated The text of each file that the build has generated, by its name. */
export function checkWorkerSize(site: LoadedSite, generated: GeneratedFiles): Problem[] {
  const codeSize = site.parts.appSize + ROUTER_SIZE
  const plan = site.layout.settings.plan ?? 'free'
  const message =
    describeExcess(codeSize, generated) ?? describeGzippedExcess(codeSize, generated, plan)
  if (!message) return []
  return [
    {
      kind: 'past-limit',
      file: displayPath(join(site.root, OUTPUT_FOLDER, 'site.js')),
      line: undefined,
      // The sizes change with every edit, so an accepted warning is identified by this text.
      rule: "The Worker's size",
      message,
      mend: 'Move long lists out of the bundle, as "Redirects in Workers KV" in docs/reference/recipes.md shows',
    },
  ]
}

function describeExcess(codeSize: number, generated: GeneratedFiles): string | undefined {
  // The exact size takes time to find, and only a site that is close to the limit needs it.
  if (codeSize + totalSize(generated, largestBundledSize) <= MAX_WORKER_SIZE) return undefined
  const siteSize = totalSize(generated, bundledSize)
  if (codeSize + siteSize <= MAX_WORKER_SIZE) return undefined
  return `The Worker would have about ${formatSize(codeSize + siteSize)}, of which the rules and the list of files take ${formatSize(siteSize)}, and Cloudflare takes ${MAX_WORKER_SIZE / MEBIBYTE} MiB at most`
}

function describeGzippedExcess(
  codeSize: number,
  generated: GeneratedFiles,
  plan: keyof typeof MAX_GZIPPED_SIZE,
): string | undefined {
  const limit = MAX_GZIPPED_SIZE[plan]
  const sizeBy = (measure: (text: string) => number): number =>
    codeSize / CODE_COMPRESSION + totalSize(generated, measure)
  if (sizeBy((text) => Buffer.byteLength(text)) <= limit) return undefined
  const size = sizeBy((text) => gzipSync(text).length)
  if (size <= limit) return undefined
  return `The Worker would have about ${formatSize(size)} after compression. Cloudflare refuses that where the ${plan} plan's limit of ${limit / MEBIBYTE} MiB applies`
}

const totalSize = (
  files: GeneratedFiles,
  measure: (text: string, name: string) => number,
): number => Object.entries(files).reduce((sum, [name, text]) => sum + measure(text, name), 0)

const formatSize = (size: number): string => `${(size / MEBIBYTE).toFixed(1)} MiB`

/** wrangler writes each character beyond ASCII as an escape, which takes up to six bytes. */
const largestBundledSize = (text: string): number =>
  text.length + 5 * (Buffer.byteLength(text) - text.length)

/** Measures a module as wrangler writes it, which is with esbuild's default options. */
function bundledSize(text: string, name: string): number {
  if (!isModulePath(name) || name.endsWith('.d.ts')) return Buffer.byteLength(text)
  try {
    return Buffer.byteLength(loadEsbuild(name).transformSync(text).code)
  } catch (error) {
    // A site without an app can be built without esbuild.
    if (error instanceof CommandError) return Buffer.byteLength(text)
    throw error
  }
}

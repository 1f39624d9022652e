import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import { root } from './tools.js'

/** Keeps `import { Router }` from growing unnoticed. `Hono` from hono 5.0.3 is smaller, at 7,978 bytes. */
export const CORE_BUDGET = 9400

export const minified = (contents) =>
  buildSync({
    stdin: { contents, resolveDir: root },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  }).outputFiles[0].text

export const gzippedSize = (contents) => gzipSync(minified(contents), { level: 9 }).length
